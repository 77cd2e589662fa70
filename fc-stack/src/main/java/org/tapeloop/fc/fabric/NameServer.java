package org.tapeloop.fc.fabric;

import static org.tapeloop.fc.gs.CtRefusal.require;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.CtRefusal;
import org.tapeloop.fc.gs.CtReject;
import org.tapeloop.fc.gs.NameServerCommand;
import org.tapeloop.fc.gs.NameServerRequests;

/**
 * The name server at FFFFFCh. A fabric login makes a port's entry and a logout removes it. A port registers only for
 * itself, and queries show it only what the zoning lets it see.
 */
final class NameServer {
    private static final int N_PORT = 0x01;
    private static final int NL_PORT = 0x02;
    private static final int NX_PORT = 0x7F;
    private static final int CLASS_3 = 1 << 3;

    /** Fields of GA_NXT's accept that nobody can register here. */
    private static final int PROCESS_ASSOCIATOR_BYTES = 8;

    private static final int IP_ADDRESS_BYTES = 16;
    private static final int HARD_ADDRESS_BYTES = 4;

    private final Directory directory;
    private final Consumer<NxPort> onChange;

    NameServer(Directory directory, Consumer<NxPort> onChange) {
        this.directory = directory;
        this.onChange = onChange;
    }

    /** The accept of a request. */
    CtMessage answer(NxPort asker, CtMessage request) throws CtRefusal {
        NameServerCommand command = NameServerCommand.of(request.code());
        if (command == null) {
            throw new CtRefusal(CtReject.NOT_SUPPORTED);
        }
        require(request.body().readableBytes() >= command.requestBytes(), CtReject.INVALID_SIZE);
        ByteBuf body = Unpooled.buffer();
        execute(command, asker, request.body(), body);
        int words = body.readableBytes() / 4;
        int cut = request.maxWords() == 0 ? 0 : Math.max(0, words - request.maxWords());
        return new CtMessage(request.service(), CtMessage.ACCEPT, cut, 0, 0, body.slice(0, 4 * (words - cut)));
    }

    private void execute(NameServerCommand command, NxPort asker, ByteBuf in, ByteBuf out) throws CtRefusal {
        switch (command) {
            case GA_NXT -> describe(next(asker, in.getUnsignedMedium(1)), out);
            case GPN_ID -> out.writeLong(atAddress(asker, in).portName.bits());
            case GNN_ID -> out.writeLong(atAddress(asker, in).entry.nodeName.bits());
            case GFPN_ID -> out.writeLong(atAddress(asker, in).switchPort.name.bits());
            case GPT_ID -> out.writeInt(portType(atAddress(asker, in)) << 24);
            case GCS_ID -> {
                atAddress(asker, in);
                out.writeInt(CLASS_3);
            }
            case GFT_ID -> {
                NameServerEntry entry = atAddress(asker, in).entry;
                require(entry.hasTypes(), CtReject.NO_FC4_TYPES);
                out.writeBytes(entry.types);
            }
            case GFF_ID -> {
                NameServerEntry entry = atAddress(asker, in).entry;
                require(entry.hasFeatures(), CtReject.NO_FC4_FEATURES);
                out.writeBytes(entry.features);
            }
            case GSPN_ID -> {
                byte[] name = atAddress(asker, in).entry.symbolicPortName;
                require(name.length > 0, CtReject.NO_SYMBOLIC_PORT_NAME);
                writeName(name, out);
            }
            case GSNN_NN -> writeName(symbolicNodeName(asker, in), out);
            case GID_PN ->
                out.writeInt(select(asker, port -> port.portName.bits() == in.getLong(0), CtReject.NO_SUCH_PORT_NAME)
                        .get(0)
                        .portId);
            case GID_NN -> list(ofNode(asker, in), null, out);
            case GID_FT -> list(ofType(asker, in), null, out);
            case GPN_FT -> list(ofType(asker, in), port -> port.portName, out);
            case GNN_FT -> list(ofType(asker, in), port -> port.entry.nodeName, out);
            case GID_PT -> list(ofPortType(asker, in), null, out);
            case GID_FF -> list(withFeatures(asker, in), null, out);
            case RNN_ID -> own(asker, in).nodeName = new Wwn(in.getLong(4));
            case RSPN_ID -> own(asker, in).symbolicPortName = readName(in, 4);
            case RSNN_NN -> {
                require(asker.entry.nodeName.bits() == in.getLong(0), CtReject.ACCESS_DENIED);
                asker.entry.symbolicNodeName = readName(in, 8);
            }
            case RFT_ID, RFF_ID, DA_ID -> registerFc4(command, asker, in);
        }
    }

    /** RFT_ID, RFF_ID and DA_ID: the only registrations that cause an RSCN, and only if they change something. */
    private void registerFc4(NameServerCommand command, NxPort asker, ByteBuf in) throws CtRefusal {
        NameServerEntry entry = own(asker, in);
        byte[] types = entry.types.clone();
        byte[] features = entry.features.clone();
        if (command == NameServerCommand.RFT_ID) {
            in.getBytes(4, entry.types);
        } else if (command == NameServerCommand.RFF_ID) {
            entry.setFeatures(in.getUnsignedByte(7), in.getUnsignedByte(6));
        } else {
            entry.clear();
        }
        if (!Arrays.equals(types, entry.types) || !Arrays.equals(features, entry.features)) {
            onChange.accept(asker);
        }
    }

    private static NameServerEntry own(NxPort asker, ByteBuf in) throws CtRefusal {
        require(in.getUnsignedMedium(1) == asker.portId, CtReject.ACCESS_DENIED);
        return asker.entry;
    }

    private NxPort atAddress(NxPort asker, ByteBuf in) throws CtRefusal {
        NxPort port = directory.find(in.getUnsignedMedium(1));
        if (port == null || !directory.sees(asker, port)) {
            throw new CtRefusal(CtReject.NO_SUCH_PORT_ID);
        }
        return port;
    }

    /** After the highest address comes the lowest. */
    private NxPort next(NxPort asker, int portId) {
        List<NxPort> all = directory.matching(port -> directory.sees(asker, port));
        return all.stream().filter(port -> port.portId > portId).findFirst().orElse(all.get(0));
    }

    private List<NxPort> ofNode(NxPort asker, ByteBuf in) throws CtRefusal {
        return select(asker, port -> port.entry.nodeName.bits() == in.getLong(0), CtReject.NO_SUCH_NODE_NAME);
    }

    private byte[] symbolicNodeName(NxPort asker, ByteBuf in) throws CtRefusal {
        return ofNode(asker, in).stream()
                .map(port -> port.entry.symbolicNodeName)
                .filter(name -> name.length > 0)
                .findFirst()
                .orElseThrow(() -> new CtRefusal(CtReject.NO_SYMBOLIC_NODE_NAME));
    }

    private List<NxPort> ofType(NxPort asker, ByteBuf in) throws CtRefusal {
        int type = in.getUnsignedByte(3);
        return select(asker, port -> inScope(port, in) && port.entry.hasType(type), CtReject.NO_FC4_TYPES);
    }

    private List<NxPort> ofPortType(NxPort asker, ByteBuf in) throws CtRefusal {
        int type = in.getUnsignedByte(0);
        return select(
                asker,
                port -> inScope(port, in) && (type == NX_PORT || type == portType(port)),
                CtReject.NO_SUCH_PORT_TYPE);
    }

    private List<NxPort> withFeatures(NxPort asker, ByteBuf in) throws CtRefusal {
        int bits = in.getUnsignedByte(6);
        int type = in.getUnsignedByte(7);
        return select(
                asker,
                port -> inScope(port, in) && port.entry.hasType(type) && (port.entry.features(type) & bits) == bits,
                CtReject.NO_FC4_FEATURES);
    }

    /** Bytes 1 and 2 of a query may narrow it to a domain and an area. */
    private static boolean inScope(NxPort port, ByteBuf in) {
        int domain = in.getUnsignedByte(1);
        int area = in.getUnsignedByte(2);
        return (domain == 0 || domain == port.portId >>> 16) && (area == 0 || area == (port.portId >>> 8 & 0xFF));
    }

    private List<NxPort> select(NxPort asker, Predicate<NxPort> chosen, CtReject ifNone) throws CtRefusal {
        List<NxPort> found = directory.matching(port -> directory.sees(asker, port) && chosen.test(port));
        require(!found.isEmpty(), ifNone);
        return found;
    }

    /**
     * FC-GS leaves the order open. Linux logs in from the end of a list and numbers devices as they answer, so with the
     * highest port name first it numbers a library's drives by their bays.
     */
    private static void list(List<NxPort> found, @Nullable Function<NxPort, Wwn> name, ByteBuf out) {
        List<NxPort> ports = found.stream()
                .sorted((one, other) -> Long.compareUnsigned(other.portName.bits(), one.portName.bits()))
                .toList();
        NxPort last = ports.get(ports.size() - 1);
        for (NxPort port : ports) {
            out.writeByte(port == last ? NameServerRequests.LAST_ENTRY : 0).writeMedium(port.portId);
            if (name != null) {
                out.writeInt(0).writeLong(name.apply(port).bits());
            }
        }
    }

    private static void describe(NxPort port, ByteBuf out) {
        out.writeByte(portType(port)).writeMedium(port.portId).writeLong(port.portName.bits());
        writeName(port.entry.symbolicPortName, out);
        out.writeLong(port.entry.nodeName.bits());
        writeName(port.entry.symbolicNodeName, out);
        out.writeZero(PROCESS_ASSOCIATOR_BYTES + IP_ADDRESS_BYTES)
                .writeInt(CLASS_3)
                .writeBytes(port.entry.types);
        out.writeZero(IP_ADDRESS_BYTES).writeLong(port.switchPort.name.bits()).writeZero(HARD_ADDRESS_BYTES);
    }

    private static int portType(NxPort port) {
        return port.switchPort instanceof FlPort ? NL_PORT : N_PORT;
    }

    private static byte[] readName(ByteBuf in, int lengthAt) throws CtRefusal {
        int length = in.getUnsignedByte(lengthAt);
        require(lengthAt + 1 + length <= in.readableBytes(), CtReject.INVALID_SIZE);
        return ByteBufUtil.getBytes(in, lengthAt + 1, length);
    }

    private static void writeName(byte[] name, ByteBuf out) {
        out.writeByte(name.length).writeBytes(name).writeZero(NameServerRequests.MAX_SYMBOLIC_NAME_BYTES - name.length);
    }
}
