package io.startrail.cache.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.startrail.cache.text.Mutations;
import java.time.Duration;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionValuesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          StorageMax       | 10 GB         | 10000000000
          StorageMax       | 512mib        | 536870912
          StorageMax       | 1.5G          | 1500000000
          StorageMax       | 4096          | 4096
          StorageMax       | 100 B         | 100
          StorageMax       | 1e9           | 1000000000
          Popularity.Hop   | 1m30s         | PT1M30S
          Popularity.Hop   | 1M 30S        | PT1M30S
          Popularity.Hop   | 0.5s          | PT0.5S
          Popularity.Share | 1e-3          | 0.001
          Popularity.Share | .05           | 0.05
          Popularity.Share | 0.3333333333333333 | 0.3333333333333333
          PinWatermark     | 80.0          | 80
          Mode             | OBSERVE       | OBSERVE
          Listen           | [::1]:0       | [::1]:0
          Listen           | Off           | off
          Prefetch.Bytes   | Auto          | 500000000
          Limits.FetchBytesPerSecond | 5MB        | 5000000
          Limits.FetchBytesPerSecond | 5mb        | 5000000
          Limits.FetchBytesPerSecond | 5MB/s      | 5000000
          Limits.FetchBytesPerSecond | 5 MBps     | 5000000
          Limits.FetchBytesPerSecond | 1 MiB / sec | 1048576
          Limits.FetchBytesPerSecond | 1e6        | 1000000
          Limits.ServeBytesPerSecond | 100Mbit/s  | 12500000
          Limits.ServeBytesPerSecond | 100 mbps   | 12500000
          Limits.ServeBytesPerSecond | 1Gbit      | 125000000
          Limits.ServeBytesPerSecond | 1 bps      | 1
          """)
  void reads(String key, String text, String value) {
    Option<?> option = Keys.option(key);
    assertThat(Settings.DEFAULTS.with(option, text).get(option)).hasToString(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          StorageMax     | 1,5GB
          StorageMax     | -1
          StorageMax     | 5MB/s
          StorageMax     | auto
          Limits.ServeBytesPerSecond | 5MB/h
          StorageMax     | 0.5
          StorageMax     | 2PB
          StorageMax     | 99999999999999999999999
          Popularity.Hop | 10
          Popularity.Hop | 0s
          Popularity.Hop | 1m30
          PinWatermark   | 101
          PinWatermark   | 0.9
          Listen         | 9464
          Listen         | 127.0.0.1:65536
          Probes         | dht,,bitswap
          """)
  void refuses(String key, String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Settings.DEFAULTS.with(Keys.option(key), text))
        .withMessageStartingWith("allowed: ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"100Mb", "100 Mb/s", "100mb/s", "100MBPS"})
  void asksWhetherARateIsBitsOrBytes(String rate) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Settings.DEFAULTS.with(Options.SERVE_RATE, rate))
        .withMessage("is that bits or bytes? Write \"100Mbit/s\" or \"100MB/s\"");
  }

  @Test
  void prefetchFollowsTheCapUnlessItIsSet() {
    Settings small = Settings.DEFAULTS.with(Options.STORAGE_MAX, "200MB");
    Settings explicit = small.with(Options.PREFETCH_BYTES, "10MB");

    assertThat(small.get(Options.PREFETCH_BYTES)).isEqualTo(10_000_000);
    assertThat(explicit).isNotEqualTo(small);
    assertThat(explicit.with(Options.STORAGE_MAX, "1TB").get(Options.PREFETCH_BYTES))
        .isEqualTo(10_000_000);
    assertThat(explicit.with(Options.PREFETCH_BYTES, "auto")).isEqualTo(small);
  }

  @Property(seed = "2", tries = 200)
  void unitsMultiplyAndPartsAdd(
      @ForAll @IntRange(min = 1, max = 999) int a, @ForAll @IntRange(max = 999) int b) {
    Settings settings =
        Settings.DEFAULTS
            .with(Options.STORAGE_MAX, a + " MiB")
            .with(Options.MIN_FREE_DISK, b + "gb")
            .with(Options.HOP, a + "m" + b + "ms");
    assertThat(settings.get(Options.STORAGE_MAX)).isEqualTo((long) a << 20);
    assertThat(settings.get(Options.MIN_FREE_DISK)).isEqualTo(b * 1_000_000_000L);
    assertThat(settings.get(Options.HOP)).isEqualTo(Duration.ofMinutes(a).plusMillis(b));
  }

  @Test
  void damagedValuesAreReadOrRefused() {
    Random random = new Random(3);
    for (Option<?> option : Options.all()) {
      for (int i = 0; i < 20; i++) {
        OptionValueFuzzer.fuzzerTestOneInput(Mutations.of(option.defaultText(), random));
      }
    }
  }
}
