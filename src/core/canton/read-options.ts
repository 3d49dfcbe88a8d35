/** A Daml value nests 100 deep, and each level takes up to three messages. */
export const MAX_MESSAGE_DEPTH = 500;

/** For protobuf's readers, whose own limit is too low for Daml values. */
export const READ_OPTIONS = { recursionLimit: MAX_MESSAGE_DEPTH };
