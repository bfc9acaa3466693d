package io.startrail.testbed.jmh;

import static com.google.protobuf.UnsafeByteOperations.unsafeWrap;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.testbed.jmh.BitswapProto.Answer;
import io.startrail.testbed.jmh.BitswapProto.Entry;
import io.startrail.testbed.jmh.BitswapProto.Envelope;
import io.startrail.testbed.jmh.BitswapProto.Payload;
import io.startrail.testbed.jmh.BitswapProto.Wants;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The baseline of {@link BitswapBenchmark}: Bitswap messages through protobuf's generated lite
 * classes, used so that they too copy a block's data only once. It does less than the real codec:
 * it keeps no unread parts, and takes every block for a raw one under SHA-256.
 */
final class GeneratedCodec {
  private static final Cid ANY_RAW = Cid.ofRaw(new byte[0]);
  private static final ByteString RAW_PREFIX = ByteString.fromHex("01551220");

  private GeneratedCodec() {}

  static Message decode(byte[] wire) {
    Envelope parsed = parse(wire);
    int items =
        parsed.getWants().getEntriesCount() + parsed.getPayloadsCount() + parsed.getAnswersCount();
    if (items > Message.MAX_ITEMS) {
      throw new MalformedException("a message has more than " + Message.MAX_ITEMS + " items");
    }
    List<Want> wants = new ArrayList<>();
    for (Entry entry : parsed.getWants().getEntriesList()) {
      Cid cid = Cid.decode(entry.getCid().toByteArray());
      Want.Type type = entry.getWantHave() ? Want.Type.HAVE : Want.Type.BLOCK;
      wants.add(
          new Want(cid, type, entry.getPriority(), entry.getSendDontHave(), entry.getCancel()));
    }
    List<Block> blocks = new ArrayList<>();
    for (Payload payload : parsed.getPayloadsList()) {
      blocks.add(Block.of(ANY_RAW, payload.getData().toByteArray()));
    }
    List<Presence> presences = new ArrayList<>();
    for (Answer answer : parsed.getAnswersList()) {
      presences.add(new Presence(Cid.decode(answer.getCid().toByteArray()), !answer.getDontHave()));
    }
    return new Message(wants, parsed.getWants().getFull(), blocks, presences);
  }

  static byte[] encode(Message message) {
    Wants.Builder wants = Wants.newBuilder().setFull(message.full());
    for (Want want : message.wants()) {
      wants.addEntries(
          Entry.newBuilder()
              .setCid(unsafeWrap(want.cid().toBytes()))
              .setPriority(want.priority())
              .setCancel(want.cancel())
              .setWantHave(want.type() == Want.Type.HAVE)
              .setSendDontHave(want.sendDontHave()));
    }
    Envelope.Builder out = Envelope.newBuilder();
    if (message.full() || !message.wants().isEmpty()) {
      out.setWants(wants);
    }
    for (Block block : message.blocks()) {
      out.addPayloads(
          Payload.newBuilder().setCidPrefix(RAW_PREFIX).setData(unsafeWrap(block.data())));
    }
    for (Presence presence : message.presences()) {
      out.addAnswers(
          Answer.newBuilder()
              .setCid(unsafeWrap(presence.cid().toBytes()))
              .setDontHave(!presence.have()));
    }
    return out.build().toByteArray();
  }

  private static Envelope parse(byte[] wire) {
    CodedInputStream in = unsafeWrap(wire).newCodedInput();
    in.enableAliasing(true);
    try {
      return Envelope.parseFrom(in);
    } catch (IOException e) {
      throw new MalformedException("a message is not valid protobuf: " + e.getMessage());
    }
  }
}
