package io.startrail.cache.text;

import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Puts the failure of an asynchronous call into words for the operator. */
public final class Failures {
  private Failures() {}

  /** Whether the caller gave the call up, at its timeout or before. */
  public static boolean isCancellation(@Nullable Throwable failure) {
    return failure instanceof CompletionException
        ? isCancellation(failure.getCause())
        : failure instanceof CancellationException;
  }

  /** A call that was cancelled, or that ended with no result at all, has timed out. */
  public static String describe(@Nullable Throwable failure) {
    if (failure instanceof CompletionException) {
      return describe(failure.getCause());
    }
    return failure == null || failure instanceof CancellationException
        ? "no answer came in time"
        : Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }
}
