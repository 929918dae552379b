import { needing } from "../support/index.js";
import { contract } from "./suite.js";

needing("R", "the contract, on system R", () => contract([]));
