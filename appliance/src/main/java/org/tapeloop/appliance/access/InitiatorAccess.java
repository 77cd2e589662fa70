package org.tapeloop.appliance.access;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.iscsi.ChapSecrets;
import org.tapeloop.iscsi.IscsiName;

/**
 * One line of the allow list, for an iSCSI initiator.
 *
 * @param name its iSCSI name, in any case
 * @param devices what it may reach, by names such as {@code changer} and {@code drive0}; null for all
 * @param secrets null if it is taken at its word
 * @param user its CHAP name; null if that is its iSCSI name, as it is written here
 */
public record InitiatorAccess(
        String name,
        @Nullable Set<String> devices,
        @Nullable Secrets secrets,
        @Nullable String user) {
    public InitiatorAccess {
        user = user == null ? name : user;
        name = IscsiName.normalize(name)
                .filter(normal -> normal.matches("(iqn|eui|naa)\\..+"))
                .orElseThrow(() -> new IllegalArgumentException(
                        "an iSCSI name is one word of up to 223 bytes, such as iqn.1993-08.org.debian:01:backup"));
        devices = devices == null ? null : Set.copyOf(devices);
    }

    boolean reaches(String device) {
        return devices == null || devices.contains(device);
    }

    @Nullable
    ChapSecrets chap() {
        if (secrets == null) {
            return null;
        }
        Secret library = secrets.library();
        return new ChapSecrets(requireNonNull(user), secrets.host().bytes(), library == null ? null : library.bytes());
    }
}
