package org.tapeloop.fc.auth;

import java.util.List;

/** The hash functions and groups that a port will use, each in its order of preference. */
public record Algorithms(List<ChapHash> hashes, List<DhGroup> groups) {
    public static final Algorithms ALL = new Algorithms(List.of(ChapHash.values()), List.of(DhGroup.values()));

    public Algorithms {
        hashes = hashes.stream().distinct().toList();
        groups = groups.stream().distinct().toList();
        if (hashes.isEmpty() || groups.isEmpty()) {
            throw new IllegalArgumentException("DH-CHAP needs at least one hash and one group");
        }
    }
}
