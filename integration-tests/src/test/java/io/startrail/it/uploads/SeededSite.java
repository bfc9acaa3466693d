package io.startrail.it.uploads;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Car;
import io.startrail.dag.Dags;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import io.startrail.it.harness.Content;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** A site of random files, in folders of 100 and in leaves of 256 KiB, as Kubo would add it. */
final class SeededSite {
  private static final int FOLDER_FILES = 100;

  /** Two sites that have the same one share its blocks. */
  record File(long seed, int size) {
    /** Each power of ten from 500 bytes to the largest size is as likely. */
    static File random(RandomGenerator random, int largest) {
      return new File(
          random.nextLong(), (int) (500 * Math.pow(largest / 500.0, random.nextDouble())));
    }

    byte[] content() {
      return Content.random(seed, size);
    }
  }

  private final List<File> files;
  private final Cid root;
  private final byte[] car;

  SeededSite(List<File> files) {
    this.files = List.copyOf(files);
    Dags dags = new Dags();
    Map<String, Map<String, Cid>> folders = new TreeMap<>();
    for (int i = 0; i < files.size(); i++) {
      folders
          .computeIfAbsent(Integer.toString(i / FOLDER_FILES), name -> new TreeMap<>())
          .put(i + ".bin", dags.file(files.get(i).content(), 256 << 10, 174));
    }
    Map<String, Cid> top = new TreeMap<>();
    folders.forEach((name, entries) -> top.put(name, dags.directory(entries)));
    root = dags.directory(top);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(bytesOf(Car.header(root)));
    export(root, dags, new HashSet<>(), out);
    car = out.toByteArray();
  }

  static SeededSite random(RandomGenerator random, int files, int largest) {
    return new SeededSite(
        Stream.generate(() -> File.random(random, largest)).limit(files).toList());
  }

  List<File> files() {
    return files;
  }

  static String pathOf(int file) {
    return "/" + file / FOLDER_FILES + "/" + file + ".bin";
  }

  String root() {
    return root.toString();
  }

  /** Depth first and each block once, as {@code ipfs dag export} and the gateway write it. */
  byte[] car() {
    return car;
  }

  static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  private static void export(Cid cid, Dags dags, Set<Cid> seen, ByteArrayOutputStream out) {
    if (seen.add(cid)) {
      out.writeBytes(bytesOf(Car.section(cid, dags.block(cid))));
      for (Link link : Links.of(cid, dags.block(cid))) {
        export(link.cid(), dags, seen, out);
      }
    }
  }
}
