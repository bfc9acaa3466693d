package io.startrail.bitswap;

/**
 * One entry of a wantlist: a request for a block, a question whether the peer has it, or a cancel.
 */
public record Want(Cid cid, Type type, int priority, boolean sendDontHave, boolean cancel) {
  public enum Type {
    BLOCK,
    HAVE
  }

  public static Want block(Cid cid, int priority) {
    return new Want(cid, Type.BLOCK, priority, true, false);
  }

  public static Want have(Cid cid, int priority) {
    return new Want(cid, Type.HAVE, priority, true, false);
  }

  /**
   * Typed as a want-have because Nabu reads a cancel as a want: as a want-block it would send the
   * block again, or ban us for asking for what it lacks.
   */
  public static Want cancel(Cid cid) {
    return new Want(cid, Type.HAVE, 0, false, true);
  }

  Want withPriority(int changed) {
    return new Want(cid, type, changed, sendDontHave, cancel);
  }

  public Multihash key() {
    return cid.multihash();
  }
}
