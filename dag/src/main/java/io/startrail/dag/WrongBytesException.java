package io.startrail.dag;

import io.startrail.bitswap.Cid;

/** Bytes were given for a CID that they do not hash to. */
public final class WrongBytesException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public WrongBytesException(Cid cid) {
    super("the bytes given for " + cid + " do not match its hash");
  }
}
