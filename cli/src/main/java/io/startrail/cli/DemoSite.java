package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagWriter;
import io.startrail.dag.Link;
import io.startrail.dag.UnixFs.Part;
import io.startrail.node.Node;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** A small site: one UnixFS directory of files. */
record DemoSite(Cid root, List<Link> files, long bytes) {
  static DemoSite addTo(Node publisher) throws IOException {
    SplittableRandom random = new SplittableRandom();
    Map<String, InputStream> contents = new TreeMap<>();
    contents.put("index.html", new ByteArrayInputStream("<h1>Still here</h1>\n".getBytes(UTF_8)));
    contents.put("photo.jpg", DemoFile.randomBytes(random, 400_000));
    contents.put("talk.mp4", DemoFile.randomBytes(random, 1_600_000));
    DagWriter writer = new DagWriter(DemoSwarm.LEAF_BYTES, publisher::put);
    List<Link> files = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<String, InputStream> content : contents.entrySet()) {
      Part file = writer.file(content.getValue());
      files.add(file.link().named(content.getKey()));
      bytes += file.fileBytes();
    }
    return new DemoSite(writer.directory(files).cid(), files, bytes);
  }
}
