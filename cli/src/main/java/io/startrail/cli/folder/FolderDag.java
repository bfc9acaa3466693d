package io.startrail.cli.folder;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** An imported folder or file. It holds no file's bytes, only where each leaf lies. */
public final class FolderDag {
  private final Cid root;
  private final Map<Cid, Source> sources;
  private final long files;

  FolderDag(Cid root, Map<Cid, Source> sources, long files) {
    this.root = root;
    this.sources = sources;
    this.files = files;
  }

  public Cid root() {
    return root;
  }

  /** Symlinks count, and directories do not. */
  public long files() {
    return files;
  }

  /** Here and in {@link #bytes}, a block that occurs twice counts once. */
  public int blocks() {
    return sources.size();
  }

  public long bytes() {
    return sources.values().stream().mapToLong(Source::length).sum();
  }

  public List<Cid> children(Cid block) {
    return sourceOf(block) instanceof Source.InMemory held
        ? Links.of(block, held.block()).stream().map(Link::cid).toList()
        : List.of();
  }

  public int length(Cid block) {
    return sourceOf(block).length();
  }

  /** Fails, with the file's name, if the file no longer has these bytes. */
  public byte[] read(Cid block) throws IOException {
    return sourceOf(block).read(block);
  }

  private Source sourceOf(Cid block) {
    return requireNonNull(sources.get(block));
  }
}
