package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.netty.util.collection.IntObjectMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.lab.observe.BoundedMap;

/**
 * Says which port has an address now. Frames are named as they pass, because a LIP can give the address to another port
 * later. The library's ports are asked for their addresses, and a host is known by the last login that it sent.
 */
final class AddressBook {
    private static final int MAX_HOSTS = 4096;
    private static final int MAX_CACHED = 256;

    private record LibraryPort(LocalPort port, List<String> names) {
        /** A public NL_Port also cache to its bare AL_PA. */
        boolean has(int address) {
            LinkEvent.LoopUp loop = port.loop();
            return address == port.portId() || (loop != null && address == loop.alpa());
        }
    }

    private final Map<Integer, List<String>> hosts = new BoundedMap<>(MAX_HOSTS);

    /** Spares a backup a search for every frame. Any link service clears it, since no address changes hands without one. */
    private final IntObjectMap<List<String>> cache = new IntObjectHashMap<>();

    private Supplier<List<LocalPort>> ports = List::of;
    private List<LibraryPort> own = List.of();

    void setPorts(Supplier<List<LocalPort>> libraryPorts) {
        ports = libraryPorts;
    }

    /** Learns from an extended link service. The library's ports are listed anew here, since each starts with one. */
    void learn(FrameHeader header, ByteBuf payload) {
        cache.clear();
        List<LocalPort> started = ports.get();
        if (started.size() != own.size()) {
            own = started.stream()
                    .map(port -> new LibraryPort(
                            port,
                            List.of(
                                    port.identity().label(),
                                    port.identity().portName().toString())))
                    .toList();
        }
        try {
            if (header.rCtl() == RCtl.ELS_REQUEST) {
                switch (ElsCommand.of(payload)) {
                    case FLOGI, PLOGI, PDISC ->
                        remember(header.sId(), LoginParameters.read(payload).portName());
                    case ADISC -> remember(header.sId(), Adisc.read(payload).portName());
                    default -> {}
                }
            } else if (header.sId() == PortId.F_PORT) {
                // The fabric may have given the address to a new port, which its first PLOGI will name.
                hosts.remove(header.dId());
            }
        } catch (MalformedFrameException e) {
            hosts.remove(header.sId());
        }
    }

    private void remember(int address, Wwn name) {
        hosts.put(address, List.of(name.toString()));
    }

    /** The label and the port name of a port of the library, the port name of a host, or nothing. */
    List<String> namesAt(int address) {
        List<String> names = cache.get(address);
        if (names == null) {
            names = lookUp(address);
            if (cache.size() < MAX_CACHED) {
                cache.put(address, names);
            }
        }
        return names;
    }

    private List<String> lookUp(int address) {
        if (address == 0) {
            return List.of();
        }
        for (LibraryPort each : own) {
            if (each.has(address)) {
                return each.names;
            }
        }
        return hosts.getOrDefault(address, List.of());
    }
}
