package org.tapeloop.appliance.access;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/**
 * One line of the allow list.
 *
 * @param devices what it may reach, by names such as {@code changer} and {@code drive0}; null for all
 * @param secrets null if it is taken at its word
 * @param optional it has secrets, and may yet log in without DH-CHAP, as while its adapter is being set up
 */
public record HostAccess(
        Wwn portName,
        @Nullable Set<String> devices,
        @Nullable Secrets secrets,
        boolean optional) {
    public HostAccess {
        devices = devices == null ? null : Set.copyOf(devices);
        if (optional && secrets == null) {
            throw new IllegalArgumentException("host " + portName + " has no secret, so DH-CHAP cannot be optional");
        }
    }

    boolean reaches(String device) {
        return devices == null || devices.contains(device);
    }
}
