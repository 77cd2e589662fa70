package org.tapeloop.scsi.automation;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The wire between a library and one of its drives. Each end offers the interfaces that it implements, and the other
 * end finds those that it knows. Any drive fits any library, so an interface may be missing.
 */
public final class AutomationLink {
    private final Map<Class<?>, Object> offers = new HashMap<>();

    public <T> void offer(Class<T> type, T implementation) {
        offers.put(type, implementation);
    }

    public <T> Optional<T> find(Class<T> type) {
        return Optional.ofNullable(type.cast(offers.get(type)));
    }
}
