package io.startrail.node.files;

import io.startrail.bitswap.Cid;
import java.util.List;

/** A file that has been added: its root, all of its blocks with the root last, and its length. */
public record StoredFile(Cid root, List<Cid> blocks, long bytes) {}
