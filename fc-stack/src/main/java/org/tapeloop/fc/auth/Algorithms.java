package org.tapeloop.fc.auth;

import java.util.List;

/** The hash functions and groups that a port will use, each in its order of preference. */
public record Algorithms(List<ChapHash> hashes, List<DhGroup> groups) {
    public static final Algorithms ALL = new Algorithms(List.of(ChapHash.values()), List.of(DhGroup.values()));

    /**
     * What the built-in host offers. The order does not affect the library's choice. It differs from {@link #ALL} only
     * so that a library can tell this host from a {@link FirstReleaseHost}.
     */
    public static final Algorithms HOST = new Algorithms(
            List.of(ChapHash.SHA_512, ChapHash.SHA_256, ChapHash.SHA_384, ChapHash.SHA_1, ChapHash.MD5), ALL.groups());

    public Algorithms {
        hashes = hashes.stream().distinct().toList();
        groups = groups.stream().distinct().toList();
        if (hashes.isEmpty() || groups.isEmpty()) {
            throw new IllegalArgumentException("DH-CHAP needs at least one hash and one group");
        }
    }
}
