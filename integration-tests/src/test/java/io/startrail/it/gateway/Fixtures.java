package io.startrail.it.gateway;

import io.startrail.it.harness.Content;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One tree of files, which Kubo imports in each of its layouts, and two documents that link to it.
 */
record Fixtures(List<String> trees, List<String> documents) {
  static final int VIDEO_BYTES = 10_000;
  static final int MANY = 60;

  private static final List<String> LAYOUTS =
      List.of(
          "--cid-version=0",
          "--cid-version=1 --max-file-links=3 --max-directory-links=4 --max-hamt-fanout=16",
          "--hash=blake2b-256 --trickle --max-file-links=3 --inline --max-directory-links=20");

  static Fixtures addTo(Kubo kubo, Path scratch) throws IOException {
    Path tree = write(scratch.resolve("tree"));
    List<String> trees = new ArrayList<>();
    for (String layout : LAYOUTS) {
      trees.add(kubo.cli(("add -rQ --chunker=size-1024 " + layout + " " + tree).split(" ", -1)));
    }
    Path json = scratch.resolve("document.json");
    Files.writeString(
        json,
        """
        {"links": {"tree": {"/": "%s"}}, "list": [7, {"/": "%s"}], "name": "a document"}
        """
            .formatted(trees.get(0), kubo.add(Content.random(9, 2000))));
    List<String> documents = new ArrayList<>();
    for (String codec : List.of("dag-cbor", "dag-json")) {
      documents.add(kubo.cli("dag", "put", "--pin", "--store-codec=" + codec, json.toString()));
    }
    return new Fixtures(trees, documents);
  }

  private static Path write(Path tree) throws IOException {
    Path site = Files.createDirectories(tree.resolve("site"));
    Files.writeString(site.resolve("index.html"), "<!doctype html><p>home");
    Files.writeString(site.resolve("style.css"), "p { color: red }");
    Files.writeString(site.resolve("a b+c%20#?.txt"), "an awkward name\n");
    Files.writeString(site.resolve("logo.svg"), "<svg xmlns='http://www.w3.org/2000/svg'/>");
    Files.writeString(tree.resolve("words"), "words with no extension\n");
    Files.writeString(tree.resolve("page"), "<html><p>a page with no extension");
    Files.write(tree.resolve("empty.txt"), new byte[0]);
    Files.write(tree.resolve("video.mp4"), Content.random(1, VIDEO_BYTES));
    Files.write(tree.resolve("zeros.pdf"), new byte[8000]);
    Files.createSymbolicLink(tree.resolve("link"), Path.of("site/index.html"));
    Path many = Files.createDirectory(tree.resolve("many"));
    for (int i = 0; i < MANY; i++) {
      Files.writeString(many.resolve(nameInMany(i)), "the text of file number " + i + " of many\n");
    }
    return tree;
  }

  /** Of every length that the hash of a sharded directory treats differently. */
  static String nameInMany(int index) {
    return "n".repeat(index) + index + ".txt";
  }
}
