import { needing } from "../support/index.js";
import { contract } from "./suite.js";

needing("webr", "the contract, on the embedded R", () => contract(["--engine", "embedded"]));
