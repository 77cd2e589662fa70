package org.tapeloop.lab.observe;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;

/** The hosts that logins have shown, by address and by name. The ones heard from longest ago are forgotten first. */
public final class Hosts {
    private static final int MAX_ENTRIES = 2048;

    /** A host as of its last PRLI. */
    public record Host(Wwn portName, int portId, FcpParameters offered, Authentication authentication) {}

    private final Map<Integer, Wwn> names = bounded();
    private final Map<Wwn, Host> initiators = bounded();

    public static <K, V> Map<K, V> bounded() {
        return new LinkedHashMap<>(16, 0.75f, true) {
            @Override
            protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
                return size() > MAX_ENTRIES;
            }
        };
    }

    @Nullable
    public Wwn nameAt(int portId) {
        return names.get(portId);
    }

    public void learn(int portId, Wwn name) {
        if (portId != 0) {
            names.put(portId, name);
        }
    }

    public void learn(Host host) {
        initiators.put(host.portName, host);
    }

    public Optional<Host> find(Wwn portName) {
        return Optional.ofNullable(initiators.get(portName));
    }

    public List<Host> all() {
        return List.copyOf(initiators.values());
    }
}
