package io.startrail.agent.http;

/** Called on the server's only thread, so it must not block. */
public interface Handler {
  Reply handle(Request request);

  Response error(int status, String message);
}
