package io.startrail.node.transport.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Mutants;
import io.startrail.node.secure.Identity;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayMessagesTest {
  private static final PeerId PEER = Identity.generate(new Random(1)).id();

  @ParameterizedTest
  @CsvSource({
    "100,",
    "200, refused the reservation",
    "201, is at its limit of connections",
    "204, has no reservation for it",
    "4294967396, answered with status 4294967396"
  })
  void aStatusIsPutInWords(long status, String words) {
    assertThat(RelayMessages.readReply(ScriptedRelay.reply(status, 7)).refusal()).isEqualTo(words);
  }

  @Test
  void aMessageOfAnotherTypeIsRefused() {
    assertThatThrownBy(() -> RelayMessages.readReply(RelayMessages.reserve()))
        .isInstanceOf(MalformedException.class);
    assertThatThrownBy(() -> RelayMessages.readCaller(RelayMessages.connect(PEER)))
        .isInstanceOf(MalformedException.class);
  }

  @Test
  void corruptMessagesFailOnlyAsMalformed() {
    Mutants.feed(
        RelayMessagesFuzzer::fuzzerTestOneInput,
        3000,
        ScriptedRelay.reply(RelayMessages.OK, 1_800_000_000),
        ScriptedRelay.call(PEER));
  }
}
