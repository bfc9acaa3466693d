package io.startrail.testbed.jmh;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Bitswap's hand-written reader and writer against generated code, on a wantlist, on a block, and
 * on a flood of empty items that must be refused. Add {@code -prof gc} for allocation.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls setUp.
public class BitswapBenchmark {
  private static final int WANTS = 32;
  private static final int BLOCK_BYTES = 256 << 10;
  private static final String EMPTY_PRESENCE = "2200";

  @Param({"handWritten", "generated"})
  public String codec;

  private boolean generated;
  private Message wants;
  private Message block;
  private byte[] wantsWire;
  private byte[] blockWire;
  private byte[] floodWire;

  @Setup
  public void setUp() {
    generated = codec.equals("generated");
    wants =
        Message.ofWants(
            IntStream.range(0, WANTS)
                .mapToObj(i -> Want.have(Cid.ofRaw(new byte[] {(byte) i}), i))
                .toList());
    byte[] data = new byte[BLOCK_BYTES];
    block = Message.ofBlocks(List.of(Block.of(Cid.ofRaw(data), data)));
    wantsWire = wants.encode();
    blockWire = block.encode();
    floodWire = HexFormat.of().parseHex(EMPTY_PRESENCE.repeat(Message.MAX_BYTES / 2));
  }

  @Benchmark
  public Message readWants() {
    return read(wantsWire);
  }

  @Benchmark
  public Message readBlock() {
    return read(blockWire);
  }

  /** Returns whether it was refused. */
  @Benchmark
  public boolean readFlood() {
    try {
      read(floodWire);
      return false;
    } catch (MalformedException refused) {
      return true;
    }
  }

  @Benchmark
  public byte[] writeWants() {
    return write(wants);
  }

  @Benchmark
  public byte[] writeBlock() {
    return write(block);
  }

  private Message read(byte[] wire) {
    return generated ? GeneratedCodec.decode(wire) : Message.decode(wire);
  }

  private byte[] write(Message message) {
    return generated ? GeneratedCodec.encode(message) : message.encode();
  }
}
