// The limits of the language. Past one, a script gets a clear error instead of exhausting the machine.

const MEBI = 1024 * 1024;

export const MAX_SCRIPT_BYTES = 16 * MEBI;
export const MAX_INCLUDE_DEPTH = 100;
export const MAX_HEADER_NAMES = 100;
export const MAX_EXPRESSION_TOKENS = 1000;
export const MAX_VALUE_CHARACTERS = 256 * MEBI;
export const MAX_NUMBER_LENGTH = 64 * 1024;
/** What Windows allows, and more than other systems do. */
export const MAX_PATH_LENGTH = 32_767;
export const MAX_ARRAY_ELEMENTS = 16 * MEBI;
export const MAX_ATTACHMENT_BYTES = 256 * MEBI;
export const MAX_CALL_DEPTH = 100_000;
/** The local variables of all subroutine calls under way, together. */
export const MAX_SAVED_VARIABLES = 16 * MEBI;
export const FINALLY_SECONDS = 10;
export const MAX_STACK_ENTRIES = MEBI;
export const ARRAY_COUNT = 33;
export const FILE_SLOT_COUNT = 128;

/** The longest string that V8 can make, so also the largest file that can become one value. */
export const MAX_TEXT_FILE_BYTES = 512 * MEBI - 24;

export const VALUE_TOO_LONG = "a value may hold at most 256 Mi characters";
