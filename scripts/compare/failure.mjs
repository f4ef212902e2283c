/** The comparison could not be made. Its message is all that the user needs, so no stack is shown. */
export class CannotCompare extends Error {}
