package org.tapeloop.fc.gs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.FcType;

/** What an Nx_Port asks of the name server. */
public final class NameServerRequests {
    public static final int MAX_SYMBOLIC_NAME_BYTES = 255;

    /** Set in the first byte of a list's last entry. */
    public static final int LAST_ENTRY = 0x80;

    private NameServerRequests() {}

    /** RFT_ID: the port speaks FCP. */
    public static ByteBuf registerFcp(int portId) {
        return NameServerCommand.RFT_ID.request(
                Unpooled.buffer().writeInt(portId).writeInt(1 << FcType.FCP).writeZero(28));
    }

    /** RFF_ID: the port is an FCP target or initiator. */
    public static ByteBuf registerFeatures(int portId, int features) {
        return NameServerCommand.RFF_ID.request(Unpooled.buffer()
                .writeInt(portId)
                .writeShort(0)
                .writeByte(features)
                .writeByte(FcType.FCP));
    }

    /** RSPN_ID. */
    public static ByteBuf registerSymbolicName(int portId, String name) {
        byte[] text = name.getBytes(StandardCharsets.US_ASCII);
        int length = Math.min(text.length, MAX_SYMBOLIC_NAME_BYTES);
        return NameServerCommand.RSPN_ID.request(
                Unpooled.buffer().writeInt(portId).writeByte(length).writeBytes(text, 0, length));
    }

    /** GID_FT: every port that speaks FCP. */
    public static ByteBuf listFcpPorts() {
        return NameServerCommand.GID_FT.request(Unpooled.buffer().writeInt(FcType.FCP));
    }

    /** GID_FF: every FCP target. */
    public static ByteBuf listFcpTargets() {
        return NameServerCommand.GID_FF.request(Unpooled.buffer()
                .writeInt(0)
                .writeShort(0)
                .writeByte(Fc4Role.TARGET.featureBits())
                .writeByte(FcType.FCP));
    }

    /** The addresses in the accept of a GID_FT or GID_FF. */
    public static List<Integer> readPortIds(CtMessage accept) {
        List<Integer> portIds = new ArrayList<>();
        ByteBuf body = accept.body();
        for (int at = 0; at + 4 <= body.readableBytes(); at += 4) {
            portIds.add(body.getUnsignedMedium(at + 1));
            if ((body.getByte(at) & LAST_ENTRY) != 0) {
                break;
            }
        }
        return portIds;
    }

    /** Whether a reject of either only says that there is no such port. Switches differ in the explanation. */
    public static boolean isEmptyList(CtMessage reject) {
        return reject.reason() == CtReject.NO_FC4_TYPES.reason();
    }
}
