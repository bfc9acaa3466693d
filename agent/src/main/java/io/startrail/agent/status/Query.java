package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.http.HttpError;
import io.startrail.http.Request;

/** The parameters that several routes take. A bad one throws {@link HttpError}. */
final class Query {
  private Query() {}

  /** False if it is left out. */
  static boolean flag(Request request, String name) {
    String text = request.query().getOrDefault(name, "false");
    if (!text.equals("true") && !text.equals("false")) {
      throw new HttpError(400, name + " must be true or false");
    }
    return text.equals("true");
  }

  static Cid cid(Request request) {
    try {
      return Cid.parse(request.parameter("cid"));
    } catch (MalformedException e) {
      throw new HttpError(400, "cid is not a CID: " + e.getMessage());
    }
  }
}
