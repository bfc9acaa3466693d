package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.dag.Car;
import io.startrail.dag.Dags;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import io.startrail.http.Response;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The gateway writes CARs and reads none, so what can be fuzzed is what a CAR is made from: the
 * query, the DAG and the root's CID. Every CAR must pass a verifying client.
 */
public final class CarFuzzer {
  private static final int LEAF_BYTES = 4;

  /** The file's leaves, of which one comes twice. */
  private static final List<String> LEAVES = List.of("aaaa", "bbbb", "aaaa", "cccc", "dddd");

  private CarFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    acceptsQuery(input);
    acceptsRootBlock(input);
    acceptsRootCid(input);
  }

  /** A query is refused with 400, or its CAR has just the leaves that hold the asked bytes. */
  static boolean acceptsQuery(byte[] input) {
    Map<String, String> query = new HashMap<>(Map.of("format", "car"));
    for (String pair : new String(input, UTF_8).split("&", -1)) {
      String[] parts = pair.split("=", 2);
      query.putIfAbsent(parts[0], parts.length == 2 ? parts[1] : "");
    }
    MemorySource source = new MemorySource();
    Cid file = source.dags.file(String.join("", LEAVES).getBytes(UTF_8), LEAF_BYTES, LEAVES.size());
    DirectClient client = new DirectClient(source);
    Response response = client.get("/ipfs/" + file, query, Map.of());
    if (response.status() == 400) {
      return false;
    }
    List<Cid> expected = new ArrayList<>(List.of(file));
    for (int leaf = 0; leaf < LEAVES.size(); leaf++) {
      Cid cid = source.dags.raw(LEAVES.get(leaf));
      if (isAsked(query, leaf) && ("y".equals(query.get("car-dups")) || !expected.contains(cid))) {
        expected.add(cid);
      }
    }
    assertThat(CarReader.read(client.read(response)))
        .isEqualTo(new CarReader.Contents(file, expected));
    return true;
  }

  /** A CAR that is not cut off has the root, and then only blocks that an earlier one links to. */
  static boolean acceptsRootBlock(byte[] block) {
    MemorySource source = new MemorySource();
    sampleRoots(source.dags);
    Cid root = source.dags.put(Cid.DAG_PB, block);
    boolean whole = true;
    for (String scope : List.of("all", "entity")) {
      DirectClient client = new DirectClient(source);
      Response response =
          client.get("/ipfs/" + root, Map.of("format", "car", "dag-scope", scope), Map.of());
      assertThat(response.status()).isEqualTo(200);
      byte[] car = client.read(response);
      whole &= car != null;
      if (car != null) {
        assertLinked(CarReader.read(car).blocks(), root, source.dags);
      }
    }
    return whole;
  }

  /** Any CID, of any length, reads back from a header. */
  static boolean acceptsRootCid(byte[] input) {
    Cid root;
    try {
      root = Cid.decode(input);
    } catch (MalformedException notACid) {
      return false;
    }
    ByteBuffer header = Car.header(root);
    byte[] car = new byte[header.remaining()];
    header.get(car);
    assertThat(CarReader.read(car)).isEqualTo(new CarReader.Contents(root, List.of()));
    return true;
  }

  /** Stores a file, a directory and a sharded directory, and returns their root blocks. */
  static List<byte[]> sampleRoots(Dags dags) {
    Cid file = dags.file(OnAGateway.noise(30), LEAF_BYTES, 3);
    Map<String, Cid> entries = Map.of("a", file, "b", dags.raw("b"), "c", file);
    return Stream.of(file, dags.directory(entries), dags.sharded(entries))
        .map(dags::block)
        .toList();
  }

  private static void assertLinked(List<Cid> blocks, Cid root, Dags dags) {
    assertThat(blocks).startsWith(root).doesNotHaveDuplicates();
    Set<Cid> linked = new HashSet<>(List.of(root));
    for (Cid cid : blocks) {
      assertThat(linked).contains(cid);
      Links.of(cid, dags.block(cid)).stream().map(Link::cid).forEach(linked::add);
    }
  }

  /** The reference, which tries every byte of the leaf. */
  private static boolean isAsked(Map<String, String> query, int leaf) {
    String scope = query.getOrDefault("dag-scope", "");
    String bytes = query.getOrDefault("entity-bytes", "");
    if (scope.equals("block") || scope.equals("all") || bytes.isEmpty()) {
      return !scope.equals("block");
    }
    String[] ends = bytes.replace("*", "-1").split(":", -1);
    return IntStream.range(leaf * LEAF_BYTES, (leaf + 1) * LEAF_BYTES)
        .anyMatch(at -> offset(ends[0]) <= at && at <= offset(ends[1]));
  }

  private static long offset(String text) {
    long number = Long.parseLong(text);
    return number < 0 ? number + (long) LEAF_BYTES * LEAVES.size() : number;
  }
}
