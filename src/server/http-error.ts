/** A refusal whose message is meant for the caller. Any other error stays in the server's log. */
export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}
