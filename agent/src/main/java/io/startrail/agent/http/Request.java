package io.startrail.agent.http;

import java.util.Map;

/** A request's head. Header names are in lower case; the query is decoded, the path is not. */
public record Request(
    String method, String path, Map<String, String> query, Map<String, String> headers) {}
