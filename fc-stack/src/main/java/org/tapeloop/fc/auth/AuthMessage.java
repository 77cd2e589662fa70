package org.tapeloop.fc.auth;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;

/**
 * The payload of AUTH_ELS. A name is a tag, a length and a port name; a value is a length in a word, and its bytes.
 *
 * <pre>
 *   0  90h, flags, message code, version       8  transaction identifier
 *   4  length of the body                     12  body
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // messages are read once, and never compared
public record AuthMessage(int version, int transactionId, Body body) {
    static final int VERSION = 1;

    /** Where the response of a DHCHAP_Reply or a DHCHAP_Success begins. */
    public static final int RESPONSE_AT = 16;

    private static final int HEADER_BYTES = 12;
    private static final int NAME_TAG_AND_LENGTH = 0x0001_0008;
    private static final int DH_CHAP = 1;
    private static final int HASH_LIST = 1;
    private static final int GROUP_LIST = 2;

    /** What follows the header. */
    public sealed interface Body {}

    /** Both lists are empty if DH-CHAP is not among the protocols. */
    record Negotiate(Wwn name, List<Integer> hashes, List<Integer> groups) implements Body {}

    record Challenge(Wwn name, int hash, int group, byte[] challenge, byte[] dhValue) implements Body {}

    /** Its challenge is empty unless the authentication is mutual. */
    public record Reply(byte[] response, byte[] dhValue, byte[] challenge) implements Body {}

    /** Its response is empty unless it answers a challenge. */
    public record Success(byte[] response) implements Body {}

    record Reject(int reason, int explanation) implements Body {}

    /** AUTH_Done, or a message of FCAP, FCPAP or IKEv2. */
    record Other() implements Body {}

    /** Reads a message, checking every length against what is left of the frame. */
    public static AuthMessage read(ByteBuf payload) throws MalformedFrameException {
        ByteBuf in = payload.slice();
        ByteBuf header = take(in, HEADER_BYTES);
        AuthCode code = AuthCode.of(header);
        int version = header.getUnsignedByte(3);
        ByteBuf body = take(in, header.getInt(4));
        return new AuthMessage(
                version, header.getInt(8), code == null || version != VERSION ? new Other() : readBody(code, body));
    }

    private static Body readBody(AuthCode code, ByteBuf in) throws MalformedFrameException {
        return switch (code) {
            case NEGOTIATE -> readNegotiate(in);
            case CHALLENGE -> new Challenge(name(in), word(in), word(in), value(in), value(in));
            case REPLY -> new Reply(value(in), value(in), value(in));
            case SUCCESS -> new Success(value(in));
            case REJECT -> {
                ByteBuf codes = take(in, 2);
                yield new Reject(codes.readUnsignedByte(), codes.readUnsignedByte());
            }
        };
    }

    private static Negotiate readNegotiate(ByteBuf in) throws MalformedFrameException {
        Wwn name = name(in);
        List<Integer> hashes = new ArrayList<>();
        List<Integer> groups = new ArrayList<>();
        for (int protocols = word(in); protocols != 0; protocols--) {
            ByteBuf parameters = take(in, word(in));
            boolean isDhChap = word(parameters) == DH_CHAP;
            while (isDhChap && parameters.isReadable()) {
                int tagAndWords = word(parameters);
                int tag = tagAndWords >>> Short.SIZE;
                ByteBuf list = take(parameters, Integer.BYTES * (tagAndWords & 0xFFFF));
                while (list.isReadable() && (tag == HASH_LIST || tag == GROUP_LIST)) {
                    (tag == HASH_LIST ? hashes : groups).add(list.readInt());
                }
            }
        }
        return new Negotiate(name, hashes, groups);
    }

    private static Wwn name(ByteBuf in) throws MalformedFrameException {
        if (word(in) != NAME_TAG_AND_LENGTH) {
            throw new MalformedFrameException(Drop.MALFORMED, "the name in an AUTH_ELS is no port name");
        }
        return new Wwn(take(in, Long.BYTES).readLong());
    }

    private static int word(ByteBuf in) throws MalformedFrameException {
        return take(in, Integer.BYTES).readInt();
    }

    private static byte[] value(ByteBuf in) throws MalformedFrameException {
        return ByteBufUtil.getBytes(take(in, word(in)));
    }

    private static ByteBuf take(ByteBuf in, int bytes) throws MalformedFrameException {
        if (bytes < 0 || bytes > in.readableBytes()) {
            throw new MalformedFrameException(Drop.MALFORMED, "a length in an AUTH_ELS runs past its end");
        }
        return in.readSlice(bytes);
    }

    ByteBuf encode() {
        ByteBuf content = Unpooled.buffer();
        AuthCode code = writeBody(content);
        ByteBuf out = ElsCommand.AUTH_ELS.payload().setByte(2, code.code).setByte(3, version);
        return out.writeInt(content.readableBytes()).writeInt(transactionId).writeBytes(content);
    }

    private AuthCode writeBody(ByteBuf out) {
        if (body instanceof Negotiate offer) {
            int words = 3 + offer.hashes.size() + offer.groups.size();
            out.writeInt(NAME_TAG_AND_LENGTH).writeLong(offer.name.bits());
            out.writeInt(1).writeInt(Integer.BYTES * words).writeInt(DH_CHAP);
            out.writeShort(HASH_LIST).writeShort(offer.hashes.size());
            offer.hashes.forEach(out::writeInt);
            out.writeShort(GROUP_LIST).writeShort(offer.groups.size());
            offer.groups.forEach(out::writeInt);
            return AuthCode.NEGOTIATE;
        } else if (body instanceof Challenge challenge) {
            out.writeInt(NAME_TAG_AND_LENGTH).writeLong(challenge.name.bits());
            writeValues(out.writeInt(challenge.hash).writeInt(challenge.group), challenge.challenge, challenge.dhValue);
            return AuthCode.CHALLENGE;
        } else if (body instanceof Reply reply) {
            writeValues(out, reply.response, reply.dhValue, reply.challenge);
            return AuthCode.REPLY;
        } else if (body instanceof Success success) {
            writeValues(out, success.response);
            return AuthCode.SUCCESS;
        }
        Reject reject = (Reject) body;
        out.writeByte(reject.reason).writeByte(reject.explanation).writeShort(0);
        return AuthCode.REJECT;
    }

    private static void writeValues(ByteBuf out, byte[]... values) {
        for (byte[] value : values) {
            out.writeInt(value.length).writeBytes(value);
        }
    }
}
