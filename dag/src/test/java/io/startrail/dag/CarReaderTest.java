package io.startrail.dag;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Mutator;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CarReaderTest {
  private static final byte[] DATA = {1, 2, 3};
  private static final Cid RAW = Cid.ofRaw(DATA);
  private static final List<Cid> NAMES =
      List.of(
          RAW,
          Cid.v0(RAW.multihash()),
          Cid.v1(Cid.DAG_JSON, HashFunction.SHA2_512.hash(DATA)),
          Cid.v1(Cid.RAW, Multihash.of(0, DATA)));

  private final List<CarReader.Section> blocks = new ArrayList<>();
  private final CarReader reader = new CarReader(blocks::add);

  private static byte[] carOf(List<Cid> names) {
    ByteBuffer car = ByteBuffer.allocate(1000).put(Car.header(RAW));
    names.forEach(name -> car.put(Car.section(name, DATA)));
    return Arrays.copyOf(car.array(), car.position());
  }

  @Test
  void readsTheRootAndBlocksUnderEveryKindOfCid() {
    reader.read(ByteBuffer.wrap(carOf(NAMES)));
    reader.finish();

    assertThat(reader.roots()).containsExactly(RAW);
    assertThat(blocks).extracting(CarReader.Section::cid).isEqualTo(NAMES);
    assertThat(blocks).allSatisfy(block -> assertThat(block.data()).isEqualTo(DATA));
  }

  @Test
  void stopsAtABlockThatIsNotItsCids() {
    ByteBuffer car = ByteBuffer.wrap(carOf(List.of(RAW, Cid.ofRaw(new byte[1]), RAW)));

    assertThatThrownBy(() -> reader.read(car)).isInstanceOf(WrongBytesException.class);
    assertThat(blocks).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "false, '', cut short",
    "false, 0aa16776657273696f6e02, version 2",
    "false, 033c703e, no CAR",
    "false, ffff7f, header of 2097151 bytes",
    "true, 00, section of 0 bytes",
    "true, ffffff7f, section of 268435455 bytes",
    "true, ffffffffffffffffffff, longer than 9 bytes",
    "true, 0401551220, CID in the CAR is cut short",
    "true, 0501551101aa, is not supported",
    "true, 80, cut short"
  })
  void badInputNamesItsFault(boolean afterHeader, String hex, String cause) {
    reader.read(afterHeader ? Car.header(RAW) : ByteBuffer.allocate(0));

    assertThatThrownBy(
            () -> {
              reader.read(ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
              reader.finish();
            })
        .hasMessageContaining(cause);
  }

  @Test
  void damagedCarsGiveOnlyVerifiedBlocks() {
    Mutator.ofBytes(List.of(carOf(NAMES), carOf(List.of()))).run(CarReaderFuzzer::accepts);
  }
}
