import { needing } from "../support/index.js";
import { contract } from "./suite.js";

needing("R linux", "the contract, on a warm fork", () => contract(["--warm"]));
