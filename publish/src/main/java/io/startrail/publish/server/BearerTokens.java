package io.startrail.publish.server;

import io.startrail.cache.upload.api.Owner;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.publish.Caller;
import io.startrail.publish.Callers;
import io.startrail.publish.tokens.Token;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;

/** Knows callers by their tokens. It reads the file each time, so a revoked one fails at once. */
final class BearerTokens implements Callers {
  private final TokenFile tokens;

  BearerTokens(TokenFile tokens) {
    this.tokens = tokens;
  }

  @Override
  public Caller identify(Request request) {
    String secret = request.bearerToken();
    if (secret.isEmpty()) {
      throw new HttpError(401, "this needs a bearer token, which `startrail tokens add` makes");
    }
    Token token;
    try {
      token = tokens.find(secret);
    } catch (IOException e) {
      // The cause names a path, and is for the operator, who sees it among the node's problems.
      throw new HttpError(503, "the cache cannot read its tokens");
    }
    if (token == null) {
      throw new HttpError(401, "the token is unknown, or has been revoked");
    }
    return new Caller(new Owner(token.name(), token.quota()), token.sites());
  }
}
