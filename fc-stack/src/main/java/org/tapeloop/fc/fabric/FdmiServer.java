package org.tapeloop.fc.fabric;

import static org.tapeloop.fc.gs.CtRefusal.require;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.CtRefusal;
import org.tapeloop.fc.gs.CtReject;
import org.tapeloop.fc.gs.FdmiAttributes;
import org.tapeloop.fc.gs.FdmiCommand;

/**
 * The FDMI service of the management server at FFFFFAh, where a host registers its adapter (HBA) and its ports. Linux
 * does so before it looks for devices, and goes no further unless it can log in here.
 *
 * <p>A fabric login holds at most one HBA and one port, which is its own, and both go when it ends. Only the attributes
 * of {@link HostFacts} are kept, so the queries are rejected. Registering again replaces what was there, and removing
 * what is not there succeeds, since drivers begin by removing whatever an earlier boot may have left.
 */
final class FdmiServer {
    private record Hba(
            long id, @Nullable String model, @Nullable String driver) {}

    /** {@code hbaId} is the HBA that RPRT put the port in, as a driver does with its NPIV ports, or 0. */
    private record Port(long hbaId, @Nullable String hostName) {}

    private static final Port UNREGISTERED = new Port(0, null);

    private final Map<NxPort, Hba> hbas = new HashMap<>();
    private final Map<NxPort, Port> ports = new HashMap<>();

    /** The accept of a request. */
    CtMessage answer(NxPort asker, CtMessage request) throws CtRefusal {
        FdmiCommand command = FdmiCommand.of(request.code());
        if (command == null) {
            throw new CtRefusal(CtReject.NOT_SUPPORTED);
        }
        ByteBuf in = request.body();
        switch (command) {
            case GRHL, GHAT, GRPL, GPAT -> throw new CtRefusal(CtReject.NOT_SUPPORTED);
            case RHBA -> {
                long id = readName(in);
                require(readPortListHolding(asker, in), CtReject.NOT_IN_PORT_LIST);
                registerHba(asker, id, in);
            }
            case RHAT -> {
                long id = readName(in);
                require(owns(asker, id), CtReject.NO_SUCH_HBA);
                registerHba(asker, id, in);
            }
            case RPRT -> registerPort(asker, readName(in), in);
            case RPA -> registerPort(asker, portOf(asker).hbaId, in);
            case DHBA -> {
                if (owns(asker, readName(in))) {
                    hbas.remove(asker);
                    ports.remove(asker);
                }
            }
            case DHAT -> {
                long id = readName(in);
                if (owns(asker, id)) {
                    hbas.put(asker, new Hba(id, null, null));
                }
            }
            case DPRT -> {
                readOwnName(asker, in);
                ports.remove(asker);
            }
            case DPA -> {
                readOwnName(asker, in);
                ports.put(asker, new Port(portOf(asker).hbaId, null));
            }
        }
        return new CtMessage(request.service(), CtMessage.ACCEPT, 0, 0, 0, Unpooled.EMPTY_BUFFER);
    }

    private void registerHba(NxPort asker, long id, ByteBuf in) throws CtRefusal {
        FdmiAttributes block = readAttributes(in, CtReject.INVALID_HBA_ATTRIBUTES);
        hbas.put(asker, new Hba(id, block.text(FdmiAttributes.MODEL), block.text(FdmiAttributes.DRIVER_VERSION)));
    }

    private void registerPort(NxPort asker, long hbaId, ByteBuf in) throws CtRefusal {
        readOwnName(asker, in);
        FdmiAttributes block = readAttributes(in, CtReject.INVALID_PORT_ATTRIBUTES);
        ports.put(asker, new Port(hbaId, block.text(FdmiAttributes.HOST_NAME)));
    }

    private boolean owns(NxPort asker, long hbaId) {
        Hba hba = hbas.get(asker);
        return hba != null && hba.id == hbaId;
    }

    private Port portOf(NxPort login) {
        return ports.getOrDefault(login, UNREGISTERED);
    }

    /** Reads a registered port list, and says whether the asker is on it. */
    private static boolean readPortListHolding(NxPort asker, ByteBuf in) throws CtRefusal {
        require(in.isReadable(Integer.BYTES), CtReject.INVALID_SIZE);
        boolean listed = false;
        for (long left = in.readUnsignedInt(); left > 0; left--) {
            listed |= readName(in) == asker.portName.bits();
        }
        return listed;
    }

    private static void readOwnName(NxPort asker, ByteBuf in) throws CtRefusal {
        require(readName(in) == asker.portName.bits(), CtReject.PORT_NOT_REGISTERED);
    }

    private static long readName(ByteBuf in) throws CtRefusal {
        require(in.isReadable(Long.BYTES), CtReject.INVALID_SIZE);
        return in.readLong();
    }

    private static FdmiAttributes readAttributes(ByteBuf in, CtReject ifMalformed) throws CtRefusal {
        try {
            return FdmiAttributes.read(in);
        } catch (MalformedFrameException e) {
            throw new CtRefusal(ifMalformed);
        }
    }

    void onLogout(NxPort login) {
        hbas.remove(login);
        ports.remove(login);
    }

    /** An NPIV port shows the HBA of another login, but only of one on its own link. */
    HostFacts factsOf(NxPort login) {
        Port port = portOf(login);
        Hba hba = hbas.get(login);
        if (hba == null && port.hbaId != 0) {
            hba = login.switchPort.logins().stream()
                    .filter(other -> owns(other, port.hbaId))
                    .findFirst()
                    .map(hbas::get)
                    .orElse(null);
        }
        return hba == null
                ? new HostFacts(port.hostName, null, null)
                : new HostFacts(port.hostName, hba.model, hba.driver);
    }
}
