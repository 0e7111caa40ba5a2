/** Thrown within a check by a method that has failed. The check then answers that it is undecided, and why. */
export class NumericalFailure extends Error {}
