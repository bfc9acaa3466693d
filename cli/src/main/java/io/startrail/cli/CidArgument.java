package io.startrail.cli;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import picocli.CommandLine.Parameters;

/** The CID that a command is about, in any form that people paste. */
final class CidArgument {
  @Parameters(
      paramLabel = "CID",
      description = "A CID in any base, /ipfs/CID, ipfs://CID or a gateway URL.")
  private String pasted = "";

  Cid parse() {
    return parse(pasted);
  }

  /** Ends the command as bad usage if the text names no block. */
  static Cid parse(String pasted) {
    try {
      return CidText.parse(pasted);
    } catch (MalformedException e) {
      throw new Failure(Exit.USAGE, Messages.quote(pasted) + " names no block: " + e.getMessage());
    }
  }
}
