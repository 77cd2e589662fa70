package org.tapeloop.lab.observe;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that forgets the entry that was used longest ago, since frames can name any number of ports and exchanges. */
public final class BoundedMap<K, V> extends LinkedHashMap<K, V> {
    private final int maxEntries;

    public BoundedMap(int maxEntries) {
        super(16, 0.75f, true);
        this.maxEntries = maxEntries;
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > maxEntries;
    }
}
