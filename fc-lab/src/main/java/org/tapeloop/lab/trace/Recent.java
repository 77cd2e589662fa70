package org.tapeloop.lab.trace;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that forgets its oldest entries, since a capture can name any number of exchanges. */
public final class Recent<K, V> extends LinkedHashMap<K, V> {
    private static final int MAX_ENTRIES = 65_536;

    public Recent() {
        super(16, 0.75f, true);
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > MAX_ENTRIES;
    }
}
