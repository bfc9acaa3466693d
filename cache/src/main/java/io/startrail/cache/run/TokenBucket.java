package io.startrail.cache.run;

/**
 * A token bucket that holds one period's allowance and may go into debt, so that a block larger
 * than the allowance still passes and the average still holds. An allowance of 0 is no limit.
 */
public final class TokenBucket {
  private final long period;
  private double spent;
  private long updatedAt;

  public TokenBucket(long period) {
    this.period = period;
  }

  public boolean allows(long allowance, long now) {
    spent =
        allowance == 0 ? 0 : Math.max(0, spent - (double) allowance * (now - updatedAt) / period);
    updatedAt = now;
    return allowance == 0 || spent + 1 <= allowance;
  }

  /** A negative amount is a refund. */
  public void spend(long amount) {
    spent = Math.max(0, spent + amount);
  }
}
