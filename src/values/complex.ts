/** One of R's complex numbers. */
export class Complex {
  constructor(
    readonly re: number,
    readonly im: number,
  ) {}
}
