package org.tapeloop.iscsi;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Map;
import org.tapeloop.iscsi.Header.Field;

/** A session's text requests (RFC 7143, 11.10), above all SendTargets. Either side's text may take several PDUs. */
final class TextExchange {
    private final Session session;
    private TextKeys request = new TextKeys();
    private ByteBuf unsent = Unpooled.EMPTY_BUFFER;

    /** What the initiator's next request must bear to go on with this exchange. */
    private int transferTag = Header.NO_TAG;

    TextExchange(Session session) {
        this.session = session;
    }

    /** Borrows the data. */
    void onRequest(Header header, ByteBuf data) throws ProtocolError {
        if (header.get(Field.TRANSFER_TAG) == Header.NO_TAG) {
            request = new TextKeys();
            unsent = Unpooled.EMPTY_BUFFER;
        } else if (header.get(Field.TRANSFER_TAG) != transferTag) {
            throw new ProtocolError(RejectReason.INVALID_PDU_FIELD, "a text request continues no exchange");
        }
        if (header.has(Header.CONTINUE) && header.has(Header.FINAL)) {
            throw new ProtocolError("a text request is both final and continued");
        }
        request.append(data);
        if (!header.has(Header.CONTINUE) && !unsent.isReadable()) {
            unsent = answer(request.takePairs());
        }
        ByteBuf part = unsent.readRetainedSlice(Math.min(unsent.readableBytes(), session.parameters.sendSegmentBytes));
        int flags = unsent.isReadable() ? Header.CONTINUE : header.has(Header.FINAL) ? Header.FINAL : 0;
        transferTag = flags == Header.FINAL ? Header.NO_TAG : session.newTransferTag();
        session.out.respond(
                Header.of(Header.TEXT_RESPONSE, flags, header.taskTag()).set(Field.TRANSFER_TAG, transferTag), part);
    }

    private ByteBuf answer(Map<String, String> keys) throws ProtocolError {
        TextKeys reply = new TextKeys();
        for (Map.Entry<String, String> pair : keys.entrySet()) {
            String key = pair.getKey();
            switch (key) {
                case "SendTargets" -> listTargets(pair.getValue(), reply);
                case Parameters.SEGMENT_LENGTH -> session.parameters.declareSegmentLength(pair.getValue());
                case "InitiatorAlias" -> {}
                // Every other key that we know can be negotiated only in a login.
                default -> reply.add(key, Parameters.knows(key) ? TextKeys.REJECT : TextKeys.NOT_UNDERSTOOD);
            }
        }
        return reply.takeBytes();
    }

    /** A discovery session may ask for all or for one by name. Any other session learns only of its own target. */
    private void listTargets(String wanted, TextKeys reply) {
        IscsiTarget own = session.target;
        if (own != null && wanted.equals("All")) {
            reply.add("SendTargets", TextKeys.REJECT);
            return;
        }
        boolean any = wanted.equals(own == null ? "All" : "");
        for (IscsiTarget target : own == null ? session.portal.targets() : List.of(own)) {
            if ((any || target.name().equalsIgnoreCase(wanted))
                    && session.portal.gate.admits(session.initiator.name(), target.port())) {
                reply.add("TargetName", target.name());
                reply.add(
                        "TargetAddress", session.connection.wire().localAddress() + "," + IscsiTarget.PORTAL_GROUP_TAG);
            }
        }
    }
}
