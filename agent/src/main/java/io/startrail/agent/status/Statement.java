package io.startrail.agent.status;

import org.jspecify.annotations.Nullable;

/**
 * One part of the {@link Verdict}.
 *
 * @param headline a few words, which head the verdict if this is its gravest statement
 * @param text whole sentences that claim only what has been observed
 * @param advice what to do about it
 */
record Statement(Level level, String headline, String text, @Nullable String advice) {
  /** From the mildest to the gravest. */
  enum Level {
    /** A fact that is neither good nor bad. */
    INFO,
    GOOD,
    UNKNOWN,
    WARNING,
    BAD
  }

  Statement(Level level, String headline, String text) {
    this(level, headline, text, null);
  }

  static Statement info(String text) {
    return new Statement(Level.INFO, "", text);
  }
}
