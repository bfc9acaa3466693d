package io.startrail.it.guest;

import io.startrail.bitswap.Cid;
import io.startrail.node.Node;
import java.nio.file.Path;
import java.time.Duration;

/** Runs a node on a repo. Once there is input, the node reads the block with the given CID. */
public final class Reader {
  private Reader() {}

  public static void main(String[] arguments) throws Exception {
    Cid cid = Cid.parse(arguments[1]);
    try (Node node = Node.start(Path.of(arguments[0]))) {
      System.out.println("listening " + node.addresses().get(0));
      if (System.in.read() >= 0) {
        node.peers().forEach(node::disconnect);
        System.out.println("stored before " + node.has(cid));
        byte[] data = node.get(cid, Duration.ofSeconds(30)).get();
        System.out.println("read " + Cid.ofRaw(data));
        System.out.println("stored after " + node.has(cid));
      }
    }
  }
}
