package io.startrail.publish;

import io.startrail.cache.upload.api.Refused;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import java.util.concurrent.CompletableFuture;

/** One family of tools' way to ask for pins. It is called on a server's thread: no blocking. */
public interface Protocol {
  /** It gets the requests whose paths begin with this. */
  String prefix();

  /**
   * Called only for a known caller. It may throw, or fail with, {@link Refused} or {@link
   * HttpError}. The result is cancelled if the client leaves.
   */
  CompletableFuture<Response> handle(Call call);

  /** Words an error as these tools expect it. 401 and 403 come here too. */
  Response error(int status, String message);

  default Response refusal(Refused refused) {
    int status =
        switch (refused.reason()) {
          case INVALID -> 400;
          case NOT_FOUND -> 404;
          case INCOMPLETE -> 422;
          case DENIED -> 451;
          case OVER_QUOTA -> 413;
          case NO_ROOM -> 507;
          case UNAVAILABLE -> 503;
        };
    return error(status, String.valueOf(refused.getMessage()));
  }
}
