package org.tapeloop.appliance;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.appliance.http.HttpSettings;
import org.tapeloop.appliance.http.TokenHash;
import org.tapeloop.appliance.library.GivenText;
import org.tapeloop.appliance.library.IdentityRequest;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.library.Outline;
import org.tapeloop.appliance.library.Preview;
import org.tapeloop.appliance.library.Reconfiguration;
import org.tapeloop.appliance.state.Nameplate;
import org.tapeloop.appliance.vault.VaultOptions;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.EarlyWarning;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Choices;
import org.tapeloop.text.Sizes;
import org.tapeloop.text.YamlNode;
import org.tapeloop.transport.Endpoint;

/**
 * The options of {@code tapeloop serve}, with the same defaults. A method throws IllegalArgumentException, with a line
 * for a user, when its value is wrong. The options that describe the library apply when it is first made; after that,
 * any that is given must agree with what is stored, which only {@code tapeloop library reconfigure} changes.
 */
public final class ApplianceBuilder {
    private static final long MIN_DISK_LIMIT_BYTES = 1 << 20;
    private static final Duration MAX_MOVE_TIME = Duration.ofMinutes(10);

    Path data = Path.of("tapeloop-data");

    @Nullable
    TopologyKind topology;

    Endpoint fcoe = Endpoint.parse("127.0.0.1:3300");

    @Nullable
    Endpoint fcoeB;

    int vlan = VlanTag.NONE;
    Endpoint fibre = Endpoint.parse("127.0.0.1:3301");
    HttpSettings http = new HttpSettings(Endpoint.socket("127.0.0.1:3302"), null, null, null);
    AccessPolicy access = AccessPolicy.OPEN;

    @Nullable
    InetSocketAddress iscsi;

    boolean iscsiOpen;

    @Nullable
    Path pcap;

    final Map<String, Integer> hardAlpas = new TreeMap<>();
    final List<Rule> faults = new ArrayList<>();

    @Nullable
    Long diskLimitBytes;

    VaultOptions vault = VaultOptions.NONE;
    Duration moveTime = Duration.ZERO;
    EarlyWarning earlyWarning = EarlyWarning.PROPORTIONAL;
    Confirmation confirmation = Confirmation.SAFE;
    private @Nullable ChangerModel model;
    private @Nullable Integer drives;
    private List<DriveModel> driveModels = List.of();
    private final Map<String, String> settings = new LinkedHashMap<>();
    private @Nullable Integer cartridges;
    private @Nullable Long capacityBytes;
    private List<String> labels = List.of();
    private final Map<String, Wwn> nodeNames = new TreeMap<>();
    private final Map<String, Wwn> portNames = new TreeMap<>();
    private final Map<String, String> serialNumbers = new TreeMap<>();
    private List<String> driveVendors = List.of();
    private List<String> driveProducts = List.of();
    private List<String> driveRevisions = List.of();
    private Nameplate changerNameplate = Nameplate.OWN;
    private List<Integer> drivePorts = List.of();
    private @Nullable Integer changerPorts;

    ApplianceBuilder() {}

    /** The folder that holds the library; it is made if it is not there. */
    public ApplianceBuilder data(Path folder) {
        data = folder;
        return this;
    }

    public ApplianceBuilder model(String name) {
        model = ChangerModels.named(Choices.canonical(name));
        return this;
    }

    public ApplianceBuilder drives(int count) {
        drives = count;
        return this;
    }

    /** One model for every drive, or several with commas between, bay by bay: the last fills the remaining bays. */
    public ApplianceBuilder driveModel(String names) {
        driveModels = Stream.of(names.split(",", -1))
                .map(name -> LibraryRequest.driveModelNamed(name.strip()))
                .toList();
        return this;
    }

    /** Sets one of the model's options, as {@code --set} does. It is checked at the start, when the model is known. */
    public ApplianceBuilder set(String option, String value) {
        settings.put(Choices.canonical(option), value);
        return this;
    }

    public ApplianceBuilder cartridges(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("a library cannot have " + count + " cartridges");
        }
        cartridges = count;
        return this;
    }

    /** The labels of a new library's first cartridges. Without {@link #cartridges}, it has no others. */
    public ApplianceBuilder labels(List<String> listed) {
        listed.forEach(CartridgeSpec::checkLabel);
        labels = List.copyOf(listed);
        return this;
    }

    /** What each cartridge holds. It takes disk space only as it is written. */
    public ApplianceBuilder capacity(long bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("a cartridge must hold more than 0 bytes");
        }
        capacityBytes = bytes;
        return this;
    }

    /** Gives a device, such as {@code changer} or {@code drive0}, its node name. */
    public ApplianceBuilder nodeName(String device, String name) {
        nodeNames.put(Choices.canonical(device), GivenText.name(name));
        return this;
    }

    /** Gives a port, such as {@code drive0} or its second port {@code drive0-b}, its port name. */
    public ApplianceBuilder portName(String port, String name) {
        portNames.put(Choices.canonical(port), GivenText.name(name));
        return this;
    }

    public ApplianceBuilder serialNumber(String device, String serialNumber) {
        serialNumbers.put(Choices.canonical(device), GivenText.serialNumber(serialNumber));
        return this;
    }

    /** The vendor that LTO drives report, bay by bay: the last fills the remaining bays. It changes only the name. */
    public ApplianceBuilder driveVendor(List<String> vendors) {
        driveVendors = vendors.stream().map(GivenText::vendor).toList();
        return this;
    }

    /** As {@link #driveVendor}. */
    public ApplianceBuilder driveProduct(List<String> products) {
        driveProducts = products.stream().map(GivenText::product).toList();
        return this;
    }

    /** As {@link #driveVendor}. */
    public ApplianceBuilder driveRevision(List<String> revisions) {
        driveRevisions = revisions.stream().map(GivenText::revision).toList();
        return this;
    }

    /** The vendor that the generic changer reports. It changes only the name. */
    public ApplianceBuilder changerVendor(String vendor) {
        changerNameplate = new Nameplate(GivenText.vendor(vendor), null, null).over(changerNameplate);
        return this;
    }

    /** As {@link #changerVendor}. */
    public ApplianceBuilder changerProduct(String product) {
        changerNameplate = new Nameplate(null, GivenText.product(product), null).over(changerNameplate);
        return this;
    }

    /** As {@link #changerVendor}. */
    public ApplianceBuilder changerRevision(String revision) {
        changerNameplate = new Nameplate(null, null, GivenText.revision(revision)).over(changerNameplate);
        return this;
    }

    /** Whether drives have 1 or 2 Fibre Channel ports, bay by bay: the last fills the remaining bays. */
    public ApplianceBuilder drivePorts(List<Integer> counts) {
        drivePorts = counts.stream().map(GivenText::ports).toList();
        return this;
    }

    /** Whether the generic changer has 1 or 2 Fibre Channel ports. */
    public ApplianceBuilder changerPorts(int count) {
        changerPorts = GivenText.ports(count);
        return this;
    }

    public ApplianceBuilder topology(Topology chosen) {
        topology = chosen.kind();
        return this;
    }

    /** As {@code --fcoe} takes it. With port 0, the system picks one. */
    public ApplianceBuilder fcoe(String endpoint) {
        fcoe = Endpoint.parse(endpoint);
        return this;
    }

    /** Puts the devices' second ports on a network of their own, at an endpoint as {@code --fcoe} takes it. */
    public ApplianceBuilder fcoeB(String endpoint) {
        fcoeB = Endpoint.parse(endpoint);
        return this;
    }

    /** The VLAN that FCoE is tagged with. Without one it is untagged, or for an ENode on the VLAN that its switch names. */
    public ApplianceBuilder vlan(int id) {
        if (id < 1 || id > VlanTag.MAX_ID) {
            throw new IllegalArgumentException("a VLAN is 1 to " + VlanTag.MAX_ID + ", not " + id);
        }
        vlan = id;
        return this;
    }

    /** As {@code --fibre} takes it. */
    public ApplianceBuilder fibre(String endpoint) {
        Endpoint parsed = Endpoint.parse(endpoint);
        if (parsed instanceof Endpoint.Interface || endpoint.contains("unix:")) {
            throw new IllegalArgumentException("'" + endpoint + "' is not an address such as 127.0.0.1:3301");
        }
        fibre = parsed;
        return this;
    }

    /**
     * Gives a port, such as {@code changer} or {@code drive0}, a hard address on the loop.
     *
     * @param loopId 0 to 125, as on the library's operator panel: 0 is AL_PA EF, and 125 is AL_PA 01
     */
    public ApplianceBuilder loopId(String port, int loopId) {
        hardAlpas.put(port.strip().toLowerCase(Locale.ROOT), Alpa.ofLoopId(loopId));
        return this;
    }

    /** Also serves the devices over iSCSI, at {@code HOST:PORT}. With port 0, the system picks one. */
    public ApplianceBuilder iscsi(String address) {
        if (address.startsWith("unix:") || !(Endpoint.socket(address) instanceof InetSocketAddress tcp)) {
            throw new IllegalArgumentException("'" + address + "' is not an address such as 127.0.0.1:3260");
        }
        iscsi = tcp;
        return this;
    }

    /** Says that iSCSI is meant to let every host in. Off loopback, it needs either this or an allow list. */
    public ApplianceBuilder iscsiOpen(boolean open) {
        iscsiOpen = open;
        return this;
    }

    /** As {@code --http} takes it. */
    public ApplianceBuilder http(String address) {
        http = new HttpSettings(Endpoint.socket(address), http.token(), http.certificate(), http.key());
        return this;
    }

    /** Makes HTTP ask for a token, as it must off loopback. {@link TokenHash#phcString} gives the argument. */
    public ApplianceBuilder tokenHash(String phcString) {
        http = new HttpSettings(http.address(), TokenHash.parse(phcString), http.certificate(), http.key());
        return this;
    }

    /** Serves HTTP over TLS, with a PEM file of the certificate and then its chain. It needs {@link #tlsKey}. */
    public ApplianceBuilder tlsCertificate(Path file) {
        http = new HttpSettings(http.address(), http.token(), file, http.key());
        return this;
    }

    /** A PEM file of the certificate's private key, with no passphrase. */
    public ApplianceBuilder tlsKey(Path file) {
        http = new HttpSettings(http.address(), http.token(), http.certificate(), file);
        return this;
    }

    /** Which hosts get in, what each reaches, and their DH-CHAP secrets. Without it, every host reaches everything. */
    public ApplianceBuilder access(AccessPolicy policy) {
        access = policy;
        return this;
    }

    public ApplianceBuilder pcap(Path file) {
        pcap = file;
        return this;
    }

    /** How far before the end of a partition the drives warn a writer; at most half of the partition. */
    public ApplianceBuilder earlyWarning(long marginBytes) {
        earlyWarning = EarlyWarning.ofBytes(marginBytes);
        return this;
    }

    /** What all cartridges may take on the disk together. Near it, writers get early warning and then end of medium. */
    public ApplianceBuilder diskLimit(long bytes) {
        if (bytes < MIN_DISK_LIMIT_BYTES) {
            throw new IllegalArgumentException(
                    "a disk limit is at least " + Sizes.format(MIN_DISK_LIMIT_BYTES) + ", not " + Sizes.format(bytes));
        }
        diskLimitBytes = bytes;
        return this;
    }

    /** Keeps the cartridges in {@code s3://BUCKET/PREFIX} or {@code file:DIR} too. The data folder remembers that. */
    public ApplianceBuilder vault(String url) {
        vault = vault.withUrl(url);
        return this;
    }

    /** The S3 server of the vault, unless it is Amazon's. */
    public ApplianceBuilder vaultEndpoint(String url) {
        vault = vault.withEndpoint(url);
        return this;
    }

    /** A file of 64 hexadecimal digits, with which a new vault is encrypted. */
    public ApplianceBuilder vaultKeyFile(Path file) {
        vault = vault.withKeyFile(file);
        return this;
    }

    /** How long the vault keeps what has been overwritten or deleted. */
    public ApplianceBuilder vaultRetention(Duration time) {
        vault = vault.withRetention(time);
        return this;
    }

    /** Reads a file of fault rules, which are armed when the library starts. */
    public ApplianceBuilder faults(Path file) {
        faults.addAll(Rule.readAll(YamlNode.load(file), file.toString()));
        return this;
    }

    /** How long the robot takes over each move. */
    public ApplianceBuilder moveTime(Duration time) {
        if (time.isNegative() || time.compareTo(MAX_MOVE_TIME) > 0) {
            throw new IllegalArgumentException("a move takes from 0 s to 10 min");
        }
        moveTime = time;
        return this;
    }

    /** {@code safe} or {@code table-5-22}, as {@code --confirm} takes it. */
    public ApplianceBuilder confirm(String rule) {
        confirmation = Choices.parse(Confirmation.class, rule);
        return this;
    }

    /**
     * Starts the library. {@link Appliance#awaitReady} waits until hosts can use it.
     *
     * @throws IllegalArgumentException if the options contradict each other or the stored library
     */
    public Appliance start() throws ApplianceException {
        OptionChecks checks = new OptionChecks(this);
        try {
            checks.checkBeforeStart();
        } catch (IOException e) {
            throw new ApplianceException(Causes.of(e), e);
        }
        Appliance started = Appliance.start(this);
        checks.warnOfIdleOptions();
        return started;
    }

    /**
     * Refuses what {@link #start} would, as far as that can be known without opening a socket, and changes nothing.
     *
     * @throws IllegalArgumentException if the options contradict each other or the stored library
     * @throws IOException if the stored library cannot be read
     */
    public Outline check() throws IOException {
        return new OptionChecks(this).check();
    }

    /** Works out how the stored library must change to be what these options ask for. The caller closes it. */
    public Reconfiguration reconfiguration(List<String> removedDrives) throws IOException {
        return Reconfiguration.plan(data, library(), removedDrives);
    }

    /** The library that the data folder holds, whatever these options ask for; or if none, the one that they would make. */
    public Preview present() throws IOException {
        return Preview.of(Preview.holdsLibrary(data) ? LibraryRequest.ANY : library(), data);
    }

    /** As {@link #check()}, for a library that is known already. */
    public Outline check(Preview library) {
        return new OptionChecks(this).check(library);
    }

    InterconnectSettings interconnect() {
        if (topology == null && fcoe instanceof Endpoint.Interface) {
            throw new IllegalArgumentException("--fcoe " + fcoe + " is a real network, so name the --topology:"
                    + " enode joins its FCoE switch, vn2vn needs none, and fabric or public-loop starts one on it");
        }
        return new InterconnectSettings(topologyOrDefault(), fibre instanceof Endpoint.Connect, vlan, hardAlpas);
    }

    TopologyKind topologyOrDefault() {
        return topology == null ? TopologyKind.PUBLIC_LOOP : topology;
    }

    LibraryRequest library() {
        IdentityRequest identity = new IdentityRequest(
                new TreeMap<>(nodeNames),
                new TreeMap<>(portNames),
                new TreeMap<>(serialNumbers),
                driveVendors,
                driveProducts,
                driveRevisions,
                drivePorts,
                changerNameplate,
                changerPorts);
        return new LibraryRequest(
                model, Map.copyOf(settings), drives, driveModels, cartridges, capacityBytes, labels, identity);
    }
}
