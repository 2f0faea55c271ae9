/** The milliseconds between two signs of life on the event stream. They tell a quiet stream from a dead one. */
export const HEARTBEAT = 5000
