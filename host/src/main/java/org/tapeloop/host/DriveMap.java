package org.tapeloop.host;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Matches a changer's drive elements with the tape devices that discovery has found. */
public final class DriveMap {
    private final Device changer;
    private final List<Place> elements;
    private final Map<Integer, String> identifiers;

    /** What a match rests on. */
    public enum Evidence {
        /** The changer reports its serial number. */
        SERIAL,
        /** It is the library's only drive, and the changer is on its port. */
        PORT,
        /** A guess: the changer does not say, and there are as many drives as elements. */
        ORDER
    }

    /** A drive element's device. */
    public record Match(Device device, Evidence evidence) {}

    DriveMap(Device changer, List<Place> elements, Map<Integer, String> identifiers) {
        this.changer = changer;
        this.elements = elements;
        this.identifiers = identifiers;
    }

    /** The devices must be sorted by port name. */
    Optional<Match> match(Place element, List<Device> devices) {
        List<Device> drives = devices.stream().filter(Device::isDrive).toList();
        if (!identifiers.isEmpty()) {
            // An identifier is the serial number, or ends in it after the vendor and the product.
            String identifier = identifiers.getOrDefault(element.address(), "");
            return drives.stream()
                    .filter(drive -> !drive.serial().isEmpty() && identifier.endsWith(drive.serial()))
                    .max(Comparator.comparingInt(drive -> drive.serial().length()))
                    .map(drive -> new Match(drive, Evidence.SERIAL));
        }
        Optional<Device> controlPath = drives.stream()
                .filter(drive -> drive.target().equals(changer.target()))
                .findFirst();
        if (elements.size() == 1 && controlPath.isPresent()) {
            return Optional.of(new Match(controlPath.get(), Evidence.PORT));
        }
        boolean onlyLibrary = devices.stream()
                .filter(Device::isChanger)
                .allMatch(other -> other.serial().equals(changer.serial()));
        return onlyLibrary && drives.size() == elements.size()
                ? Optional.of(new Match(drives.get(element.number()), Evidence.ORDER))
                : Optional.empty();
    }

    /** Whether every fitted drive has been found. An element with an exception and no identifier has no drive fitted. */
    boolean isComplete(List<Device> devices) {
        return elements.stream()
                .filter(element -> element.exception().isEmpty() || identifiers.containsKey(element.address()))
                .allMatch(element -> match(element, devices).isPresent());
    }

    String whyMissing(Place element) {
        String identifier = identifiers.get(element.address());
        return identifier == null
                ? "the changer does not say which device " + element + " is"
                : element + " (" + identifier + ") has not shown up on the link";
    }
}
