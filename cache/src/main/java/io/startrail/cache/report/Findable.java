package io.startrail.cache.report;

/** Who can find a site, as the latest lookups of its root and its IPNS records showed. */
public enum Findable {
  /** No lookup has ended yet, or the host cannot make one. */
  UNKNOWN,
  /** Public servers name this node, with a public address. */
  YES,
  /** As {@link #YES}, but they lack an IPNS record that leads to the root. */
  ROOT_ONLY,
  /** Only peers on local addresses name this node. */
  LAN_ONLY,
  /** Public servers name this node, but with no address that a stranger can dial. */
  UNDIALABLE,
  NO
}
