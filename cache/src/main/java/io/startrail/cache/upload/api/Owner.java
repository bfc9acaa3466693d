package io.startrail.cache.upload.api;

/**
 * Whose pins these are. It goes by a token's name, so a new token of that name takes them over.
 *
 * @param quota the most disk that its pins may take, with each block counted once
 */
public record Owner(String name, long quota) {
  public static final long NO_QUOTA = Long.MAX_VALUE;

  /** No token has an empty name. */
  public static final Owner OPERATOR = new Owner("", NO_QUOTA);
}
