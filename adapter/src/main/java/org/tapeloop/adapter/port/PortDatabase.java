package org.tapeloop.adapter.port;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.initiator.ImagePair;

/** The ports that the adapter knows, by N_Port handle and by address. A driver names a port by its handle. */
public final class PortDatabase {
    /** Handles from 7F0h up are the fabric's servers. */
    public static final int HANDLES = 0x800;

    /** Linux ignores a port on the local loop whose handle is higher. */
    private static final int LAST_LOCAL_HANDLE = 0x7D;

    /** Drivers count their own handles up from zero, so those of ports that log in to us count down from here. */
    private static final int FIRST_UNSOLICITED_HANDLE = 0x7E0;

    private final Map<Integer, PortEntry> byHandle = new TreeMap<>();
    private final Map<Integer, PortEntry> byPortId = new HashMap<>();
    private int lastLocalHandle = LAST_LOCAL_HANDLE;

    public @Nullable PortEntry withHandle(int handle) {
        return byHandle.get(handle);
    }

    public @Nullable PortEntry at(int portId) {
        return byPortId.get(portId);
    }

    public List<PortEntry> all() {
        return List.copyOf(byHandle.values());
    }

    /** Whether the process login still stands. */
    @SuppressWarnings("ReferenceEquality") // a later login with the same options is another pair
    public boolean isCurrent(ImagePair pair) {
        PortEntry entry = at(pair.remote().portId());
        return entry != null && entry.pair == pair;
    }

    PortEntry add(int handle, int portId) {
        PortEntry entry = new PortEntry(handle, portId);
        byHandle.put(handle, entry);
        byPortId.put(portId, entry);
        return entry;
    }

    /**
     * Adds a port on the local loop. Its handles go round, so that a command which the driver queued for a port that
     * has since gone does not reach the one that has taken its address.
     */
    @Nullable
    PortEntry addLocal(int portId) {
        for (int tries = 0; tries <= LAST_LOCAL_HANDLE; tries++) {
            lastLocalHandle = (lastLocalHandle + 1) % (LAST_LOCAL_HANDLE + 1);
            if (!byHandle.containsKey(lastLocalHandle)) {
                return add(lastLocalHandle, portId);
            }
        }
        return null;
    }

    @Nullable
    PortEntry addUnsolicited(int portId) {
        for (int handle = FIRST_UNSOLICITED_HANDLE; handle > LAST_LOCAL_HANDLE; handle--) {
            if (!byHandle.containsKey(handle)) {
                return add(handle, portId);
            }
        }
        return null;
    }

    boolean holds(PortEntry entry) {
        return byHandle.get(entry.handle()) == entry;
    }

    void remove(PortEntry entry) {
        byHandle.remove(entry.handle(), entry);
        byPortId.remove(entry.portId(), entry);
    }
}
