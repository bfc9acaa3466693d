package io.startrail.publish.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Mutator;
import io.startrail.cache.upload.api.Upload;
import io.startrail.cache.upload.api.Upload.Presence;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class CheckFormatFuzzTest {
  private static final Cid LEAF = Cid.ofRaw(new byte[1]);

  @Test
  void damagedQuestions() {
    byte[] question = CheckFormat.writeQuestion(List.of(LEAF, Cid.v0(LEAF.multihash())));
    Mutator.ofBytes(List.of(question)).run(CheckFormatFuzzer::accepts);
  }

  @Test
  void aQuestionHasNoMoreCidsThanAnUploadTakes() {
    byte[] most = CheckFormat.writeQuestion(Collections.nCopies(Upload.MOST_PER_CALL, LEAF));
    byte[] more = CheckFormat.writeQuestion(Collections.nCopies(Upload.MOST_PER_CALL + 1, LEAF));

    assertThat(CheckFormat.readQuestion(most)).hasSize(Upload.MOST_PER_CALL);
    assertThat(most).hasSizeLessThan(CheckFormat.MOST_QUESTION_BYTES);
    assertThatThrownBy(() -> CheckFormat.readQuestion(more)).hasMessageContaining("up to 4096");
  }

  @Test
  void anAnswerHasOneKnownLetterForEachCid() {
    List<Presence> all = List.of(Presence.values());

    assertThat(CheckFormat.readAnswer(CheckFormat.writeAnswer(all), all.size())).isEqualTo(all);
    assertThatThrownBy(() -> CheckFormat.readAnswer("W", 2)).isInstanceOf(MalformedException.class);
    assertThatThrownBy(() -> CheckFormat.readAnswer("w", 1)).isInstanceOf(MalformedException.class);
  }
}
