// A timer that counts the processor time of this process, so that a busy machine does not cut work short.

const POLL_MILLISECONDS = 20;

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Gives a function that cancels it. It does not keep the process alive. */
export function afterCpuSeconds(seconds: number, action: () => void): () => void {
  const deadline = cpuSeconds() + seconds;
  const timer = setInterval(
    () => cpuSeconds() >= deadline && (clearInterval(timer), action()),
    POLL_MILLISECONDS,
  );
  timer.unref?.();
  return () => clearInterval(timer);
}
