package org.tapeloop.appliance.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.Nameplate;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.appliance.state.StoredLibrary.Device;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.text.Sizes;

/** Says how two descriptions of a library differ, one line for each difference. */
final class Differences {
    private final StoredLibrary old;
    private final StoredLibrary next;
    private final List<String> lines = new ArrayList<>();

    private Differences(StoredLibrary old, StoredLibrary next) {
        this.old = old;
        this.next = next;
    }

    static List<String> between(StoredLibrary old, StoredLibrary next) {
        Differences found = new Differences(old, next);
        found.compareFrames();
        found.compareDevices();
        found.compareControlPaths();
        return found.lines;
    }

    private void compareFrames() {
        compare("the model", old.model(), next.model());
        Map<String, String> settings = old.modelSettings().byName();
        next.modelSettings().byName().forEach((name, value) -> {
            if (settings.containsKey(name)) {
                compare("the option " + name, settings.get(name), value);
            }
        });
        compare("the number of cells", count(old, ElementType.STORAGE), count(next, ElementType.STORAGE));
        compare(
                "the number of import/export cells",
                count(old, ElementType.IMPORT_EXPORT),
                count(next, ElementType.IMPORT_EXPORT));
        compare("the capacity of new cartridges", capacity(old), capacity(next));
    }

    private static int count(StoredLibrary library, ElementType type) {
        return library.blueprint().elements(type).size();
    }

    private static String capacity(StoredLibrary library) {
        return library.capacityBytes() == null ? "the medium's own" : Sizes.format(library.capacityBytes());
    }

    private void compareDevices() {
        Map<String, Device> before = old.byLabel();
        Map<String, Device> after = next.byLabel();
        before.forEach((label, device) -> {
            if (!after.containsKey(label)) {
                lines.add(label + " is removed: " + describe(device));
            }
        });
        List<String> hadPorts = old.portLabels();
        List<String> hasPorts = next.portLabels();
        after.forEach((label, device) -> {
            Device was = before.get(label);
            if (was == null) {
                lines.add(label + " is added: " + describe(device));
                return;
            }
            if (next.drives().contains(device)) {
                compareDrive(was, device);
            }
            compareStrings(label, was.nameplate(), device.nameplate());
            compare("the serial number of " + label, was.serialNumber(), device.serialNumber());
            compare("the node name of " + label, was.nodeName(), device.nodeName());
            comparePort(
                    label,
                    hadPorts.contains(label) ? was.portName() : null,
                    hasPorts.contains(label) ? device.portName() : null);
            comparePort(StoredLibrary.portLabel(label, 1), was.secondPortName(), device.secondPortName());
        });
    }

    private void compareDrive(Device was, Device drive) {
        compare(
                "the bay of " + drive.name(),
                old.drives().indexOf(was),
                next.drives().indexOf(drive));
        compare("the changer of " + drive.name(), changerOf(old, was), changerOf(next, drive));
        compare("the model of " + drive.name(), was.model(), drive.model());
    }

    /** Frames and partitions share the drives by their bays, so a drive may go to another when the bays change. */
    private static String changerOf(StoredLibrary library, Device drive) {
        Element bay = Element.drive(library.drives().indexOf(drive));
        return library.blueprint().changers().stream()
                .filter(changer -> changer.addresses().has(bay))
                .map(ChangerPlan::name)
                .collect(Collectors.joining(" and "));
    }

    private void compareControlPaths() {
        Map<String, String> before = controlPaths(old);
        controlPaths(next)
                .forEach((changer, drives) ->
                        compare("the control path of " + changer, before.getOrDefault(changer, drives), drives));
    }

    /** The drives at whose LUN 1 hosts find each changer that is behind some. */
    private static Map<String, String> controlPaths(StoredLibrary library) {
        Map<String, String> paths = new TreeMap<>();
        for (ChangerPlan changer : library.blueprint().changers()) {
            if (!changer.controlPaths().isEmpty()) {
                paths.put(
                        changer.name(),
                        changer.controlPaths().stream()
                                .map(bay -> library.drives().get(bay).name())
                                .collect(Collectors.joining(" and ")));
            }
        }
        return paths;
    }

    private void compareStrings(String label, Nameplate was, Nameplate now) {
        compare("the vendor of " + label, quoted(was.vendor()), quoted(now.vendor()));
        compare("the product of " + label, quoted(was.product()), quoted(now.product()));
        compare("the revision of " + label, quoted(was.revision()), quoted(now.revision()));
    }

    private static String quoted(@Nullable String given) {
        return given == null ? "the model's own" : "'" + given + "'";
    }

    private void comparePort(String label, @Nullable Wwn was, @Nullable Wwn name) {
        if (was != null && name != null) {
            compare("the port name of " + label, was, name);
        } else if (was != null) {
            lines.add("the port " + label + " is removed: " + was);
        } else if (name != null) {
            lines.add("the port " + label + " is added: " + name);
        }
    }

    private static String describe(Device device) {
        Nameplate strings = device.nameplate();
        String given = Stream.of(strings.vendor(), strings.product(), strings.revision())
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
        return "%s, serial number %s, port %s"
                .formatted(
                        device.model() + (given.isEmpty() ? "" : " as " + given),
                        device.serialNumber(),
                        device.portNames().stream().map(Wwn::toString).collect(Collectors.joining(" and ")));
    }

    private void compare(String what, Object was, Object now) {
        if (!was.equals(now)) {
            lines.add("%s changes from %s to %s".formatted(what, was, now));
        }
    }
}
