package org.tapeloop.appliance;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.appliance.library.Outline;
import org.tapeloop.appliance.library.Preview;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.appliance.vault.VaultService;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.transport.Endpoint;

/**
 * Holds a builder's options against each other and against the library that they are for. A check throws
 * IllegalArgumentException, with a line for the user. The builder checks each value by itself when it is given.
 */
final class OptionChecks {
    private static final Logger LOG = LoggerFactory.getLogger(ApplianceBuilder.class);

    private final ApplianceBuilder options;

    OptionChecks(ApplianceBuilder options) {
        this.options = options;
    }

    /** Refuses what a start must not find out too late. */
    void checkBeforeStart() throws IOException {
        options.http.check();
        checkIscsi();
        // A start would refuse these only when it had made the library, with drives that it might not be meant to have.
        if (!options.hardAlpas.isEmpty()
                || !options.faults.isEmpty()
                || options.access.hosts() != null
                || options.pcap != null
                || options.fcoeB != null) {
            Outline unused = check();
        }
    }

    Outline check() throws IOException {
        if (options.vault.concern(options.data)) {
            VaultService.check(options.vault, options.data);
        }
        return check(Preview.of(options.library(), options.data));
    }

    Outline check(Preview library) {
        Map<String, Endpoint> endpoints = endpoints();
        if (options.iscsi != null) {
            endpoints.put("iscsi", new Endpoint.Listen(options.iscsi));
        }
        endpoints.put("http", new Endpoint.Listen(options.http.address()));
        TopologyKind chosen = options.topologyOrDefault();
        checkPorts(library.ports());
        checkLoopIds(library.ports());
        checkSecondNetwork(library);
        options.faults.forEach(rule ->
                rule.check(chosen, library.ports(), options.interconnect().hasSwitch()));
        options.access.checkDevices(library.devices());
        options.http.check();
        checkIscsi();
        if (options.pcap != null) {
            checkCapture(options.pcap.toAbsolutePath().normalize());
        }
        return new Outline(options.data, library, chosen, endpoints, options.pcap);
    }

    private void checkSecondNetwork(Preview library) {
        if (options.fcoeB == null) {
            return;
        }
        if (options.interconnect().hasLoop()) {
            throw new IllegalArgumentException(
                    "--fcoe-b needs --topology fabric, enode or vn2vn; on a loop, both ports of a device are on that loop");
        }
        if (options.fcoeB.equals(options.fcoe) && !(options.fcoe instanceof Endpoint.Listen)) {
            throw new IllegalArgumentException("--fcoe-b is the same network as --fcoe; leave it out");
        }
        if (library.devices().stream()
                .noneMatch(device -> library.ports().contains(StoredLibrary.portLabel(device, 1)))) {
            throw new IllegalArgumentException(
                    "--fcoe-b is for second ports, and this library has none; see --drive-ports");
        }
    }

    private void checkIscsi() {
        InetSocketAddress iscsi = options.iscsi;
        if (iscsi == null) {
            return;
        }
        boolean listed = options.access.hosts() != null;
        if (options.iscsiOpen && listed) {
            throw new IllegalArgumentException("--iscsi-open contradicts the allow list; leave one of them out");
        }
        if (!options.iscsiOpen && !listed && !iscsi.getAddress().isLoopbackAddress()) {
            throw new IllegalArgumentException(
                    "--iscsi " + Endpoint.format(iscsi) + " would let any host on the network"
                            + " read and erase the tapes; list the hosts under 'access', or say --iscsi-open on");
        }
    }

    /** The data folder, and those above it, are made before the capture is. */
    private void checkCapture(Path file) {
        Path folder = file.resolveSibling(".").normalize();
        if (Files.isDirectory(file)
                || !(Files.isDirectory(folder)
                        || options.data.toAbsolutePath().normalize().startsWith(folder))) {
            throw new IllegalArgumentException(
                    "cannot write the capture " + file + ": it must be a file in a folder that exists");
        }
        Path written = Files.exists(file) ? file : folder;
        if (Files.exists(written) && !Files.isWritable(written)) {
            throw new IllegalArgumentException("cannot write the capture " + file + ": permission denied");
        }
        Capture.requireReplaceable(file);
    }

    void checkPorts(List<String> ports) {
        options.interconnect().requireAddressesFor(ports);
    }

    private void checkLoopIds(List<String> ports) {
        for (String label : options.hardAlpas.keySet()) {
            if (!ports.contains(label)) {
                throw new IllegalArgumentException(
                        "--loop-id: there is no port '" + label + "'; choose from " + String.join(", ", ports));
            }
        }
    }

    /** Options that have no effect are not refused, since one file may serve several libraries, or be run with another topology. */
    void warnOfIdleOptions() {
        Map<String, Endpoint> used = endpoints();
        if (options.vlan != VlanTag.NONE && !used.containsKey("fcoe")) {
            LOG.warn("--vlan has no effect, since this library has no FCoE of its own");
        }
        if (!options.hardAlpas.isEmpty() && !used.containsKey("fibre")) {
            LOG.warn("--loop-id has no effect, since this library is on no loop");
        }
    }

    /** Those of the Fibre Channel endpoints that the topology opens, by their options' names. */
    private Map<String, Endpoint> endpoints() {
        InterconnectSettings interconnect = options.interconnect();
        Map<String, Endpoint> used = new LinkedHashMap<>();
        if (interconnect.hasEthernet()) {
            used.put("fcoe", options.fcoe);
        }
        if (options.fcoeB != null) {
            used.put("fcoe-b", options.fcoeB);
        }
        if (interconnect.hasLoop()) {
            used.put("fibre", options.fibre);
        }
        return used;
    }
}
