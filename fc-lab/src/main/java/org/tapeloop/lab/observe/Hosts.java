package org.tapeloop.lab.observe;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;

/** The hosts that logins have shown, by address and by name. The ones heard from longest ago are forgotten first. */
public final class Hosts {
    static final int MAX_HOSTS = 2048;

    /** A host as of its last PRLI. */
    public record Host(Wwn portName, int portId, FcpParameters offered, Authentication authentication) {}

    private final Map<Integer, Wwn> names = new BoundedMap<>(MAX_HOSTS);
    private final Map<Wwn, Host> initiators = new BoundedMap<>(MAX_HOSTS);

    @Nullable
    Wwn nameAt(int portId) {
        return names.get(portId);
    }

    void learn(int portId, Wwn name) {
        if (portId != 0) {
            names.put(portId, name);
        }
    }

    void learn(Host host) {
        initiators.put(host.portName, host);
    }

    public Optional<Host> find(Wwn portName) {
        return Optional.ofNullable(initiators.get(portName));
    }

    public List<Host> all() {
        return List.copyOf(initiators.values());
    }
}
