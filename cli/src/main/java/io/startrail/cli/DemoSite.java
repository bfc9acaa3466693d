package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.dag.Link;
import io.startrail.dag.UnixFs;
import io.startrail.node.Node;
import io.startrail.node.files.StoredFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** A small site: one UnixFS directory of files. */
record DemoSite(Cid root, List<Link> files) {
  static DemoSite addTo(Node publisher) throws IOException {
    SplittableRandom random = new SplittableRandom();
    Map<String, InputStream> contents = new TreeMap<>();
    contents.put("index.html", new ByteArrayInputStream("<h1>Still here</h1>\n".getBytes(UTF_8)));
    contents.put("photo.jpg", DemoFile.randomBytes(random, 400_000));
    contents.put("talk.mp4", DemoFile.randomBytes(random, 1_600_000));
    List<Link> files = new ArrayList<>();
    for (Map.Entry<String, InputStream> content : contents.entrySet()) {
      StoredFile file = publisher.addFile(content.getValue(), DemoSwarm.LEAF_BYTES);
      files.add(new Link(file.root(), file.bytes(), content.getKey()));
    }
    byte[] directory = UnixFs.writeDirectory(files);
    Cid root = Cid.v1(Cid.DAG_PB, HashFunction.SHA2_256.hash(directory));
    publisher.put(root, directory);
    return new DemoSite(root, files);
  }

  long bytes() {
    return files.stream().mapToLong(Link::size).sum();
  }
}
