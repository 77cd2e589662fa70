package org.tapeloop.appliance.access;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/**
 * Who gets in to a library.
 *
 * @param hosts the allow list; null lets every host in, and an empty one none
 * @param initiators the iSCSI initiators on that list
 */
public record AccessPolicy(@Nullable List<HostAccess> hosts, List<InitiatorAccess> initiators, Algorithms algorithms) {
    public static final AccessPolicy OPEN = new AccessPolicy(null, Algorithms.ALL);

    private static final int MAX_HOSTS = 1024;

    public AccessPolicy {
        initiators = List.copyOf(initiators);
        if (hosts != null) {
            hosts = List.copyOf(hosts);
            check(lines(hosts, initiators));
        } else if (!initiators.isEmpty()) {
            throw new IllegalArgumentException("a library that lets every host in has no list of initiators");
        }
    }

    /** A policy with no iSCSI initiator on its list. */
    public AccessPolicy(@Nullable List<HostAccess> hosts, Algorithms algorithms) {
        this(hosts, List.of(), algorithms);
    }

    /** What the lines for Fibre Channel hosts and for iSCSI initiators have in common. */
    private record Line(
            String name,
            @Nullable Set<String> devices,
            @Nullable Secrets secrets) {}

    private static List<Line> lines(List<HostAccess> hosts, List<InitiatorAccess> initiators) {
        return Stream.concat(
                        hosts.stream()
                                .map(host -> new Line(host.portName().toString(), host.devices(), host.secrets())),
                        initiators.stream().map(host -> new Line(host.name(), host.devices(), host.secrets())))
                .toList();
    }

    private static void check(List<Line> hosts) {
        if (hosts.size() > MAX_HOSTS) {
            throw new IllegalArgumentException("the allow list can hold " + MAX_HOSTS + " hosts");
        }
        Set<String> names = new HashSet<>();
        Set<Secret> hostSecrets = new HashSet<>();
        for (Line host : hosts) {
            if (!names.add(host.name())) {
                throw new IllegalArgumentException("host " + host.name() + " is listed twice");
            }
            if (host.secrets() != null) {
                hostSecrets.add(host.secrets().host());
            }
        }
        for (Line host : hosts) {
            // The library would answer, for this host, the challenge that it has put to the other.
            if (host.secrets() != null && hostSecrets.contains(host.secrets().library())) {
                throw new IllegalArgumentException(
                        "the library's secret for host " + host.name() + " is also a host's secret");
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
        for (Line host : lines(listed(), initiators)) {
            for (String device : host.devices() == null ? Set.<String>of() : host.devices()) {
                if (!present.contains(device)) {
                    throw new IllegalArgumentException("host %s is given '%s', but the devices are %s"
                            .formatted(host.name(), device, String.join(", ", present)));
                }
            }
        }
    }
}
