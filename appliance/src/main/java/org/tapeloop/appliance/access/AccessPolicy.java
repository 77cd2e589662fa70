package org.tapeloop.appliance.access;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/**
 * Who gets in to a library.
 *
 * @param hosts the allow list; null lets every host in, and an empty one none
 */
public record AccessPolicy(@Nullable List<HostAccess> hosts, Algorithms algorithms) {
    public static final AccessPolicy OPEN = new AccessPolicy(null, Algorithms.ALL);

    private static final int MAX_HOSTS = 1024;

    public AccessPolicy {
        if (hosts != null) {
            hosts = List.copyOf(hosts);
            check(hosts);
        }
    }

    private static void check(List<HostAccess> hosts) {
        if (hosts.size() > MAX_HOSTS) {
            throw new IllegalArgumentException("the allow list can hold " + MAX_HOSTS + " hosts");
        }
        Set<Wwn> names = new HashSet<>();
        Set<Secret> hostSecrets = new HashSet<>();
        for (HostAccess host : hosts) {
            if (!names.add(host.portName())) {
                throw new IllegalArgumentException("host " + host.portName() + " is listed twice");
            }
            if (host.secrets() != null) {
                hostSecrets.add(host.secrets().host());
            }
        }
        for (HostAccess host : hosts) {
            // The library would answer, for this host, the challenge that it has put to the other.
            if (host.secrets() != null && hostSecrets.contains(host.secrets().library())) {
                throw new IllegalArgumentException(
                        "the library's secret for host " + host.portName() + " is also a host's secret");
            }
        }
    }

    public @Nullable Secrets secretsOf(Wwn portName) {
        return listed().stream()
                .filter(host -> host.portName().equals(portName))
                .findFirst()
                .map(HostAccess::secrets)
                .orElse(null);
    }

    private List<HostAccess> listed() {
        return hosts == null ? List.of() : hosts;
    }

    /** Throws {@link IllegalArgumentException} if the list names a device that is not among these. */
    public void checkDevices(List<String> present) {
        for (HostAccess host : listed()) {
            for (String device : host.devices() == null ? Set.<String>of() : host.devices()) {
                if (!present.contains(device)) {
                    throw new IllegalArgumentException("host %s is given '%s', but the devices are %s"
                            .formatted(host.portName(), device, String.join(", ", present)));
                }
            }
        }
    }
}
