// The groups of a run's options that other commands take as flags too.

export {
  COMPILE_OPTIONS as COMPILE_FLAGS,
  DB_OPTION as DB_FLAG,
  DEFAULT_HTML,
  REPORT_OPTIONS as REPORT_FLAGS,
  SCHEDULER_OPTIONS as SCHEDULER_FLAGS,
} from "../scheduler/option-table.js";
