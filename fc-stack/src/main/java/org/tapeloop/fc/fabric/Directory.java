package org.tapeloop.fc.fabric;

import io.netty.util.collection.IntObjectHashMap;
import io.netty.util.collection.IntObjectMap;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The ports that are logged in, which are also the name server's entries. */
final class Directory {
    static final int MAX_LOGINS = 1024;

    private final IntObjectMap<NxPort> byPortId = new IntObjectHashMap<>();
    private final Zoning zoning;

    Directory(Zoning zoning) {
        this.zoning = zoning;
    }

    int size() {
        return byPortId.size();
    }

    void add(NxPort port) {
        byPortId.put(port.portId, port);
    }

    void remove(NxPort port) {
        byPortId.remove(port.portId);
        port.lastAllowed = null;
    }

    @Nullable
    NxPort find(int portId) {
        return byPortId.get(portId);
    }

    /** A copy, in the order of their addresses. */
    List<NxPort> matching(Predicate<NxPort> chosen) {
        return byPortId.values().stream()
                .filter(chosen)
                .sorted(Comparator.comparingInt(port -> port.portId))
                .toList();
    }

    boolean sees(NxPort viewer, NxPort other) {
        if (viewer == other || viewer.lastAllowed == other || other.lastAllowed == viewer) {
            return true;
        }
        boolean allowed = zoning.allows(viewer.portName, other.portName);
        if (allowed) {
            viewer.lastAllowed = other;
            other.lastAllowed = viewer;
        }
        return allowed;
    }
}
