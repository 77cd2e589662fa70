package org.tapeloop.changer.smc;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.Nexus;

/** SEND VOLUME TAG's search and REQUEST VOLUME ELEMENT ADDRESS. Each nexus has its own matches, which follow their cartridges. */
public final class VolumeSearch {
    /** The send action code for a search of the primary tags that ignores sequence numbers. */
    private static final int TRANSLATE_PRIMARY = 0x05;

    private static final int SEND_ACTION = 5;
    private static final int LIST_LENGTH = 8;

    /** A model's part in a search. */
    public interface Rules {
        boolean takesListOf(int bytes);

        /** The template in a list that is not empty. It throws CheckCondition to refuse the list. */
        String template(ParameterList list);

        /** The volume identifier that hosts see. */
        String volumeId(Placement cartridge);

        /** Whether all initiators have one set of matches, which only a reset clears. */
        default boolean sharesMatches() {
            return false;
        }

        /** Whether the descriptors show what is in an open station, or a blocked element. A search finds only what they show. */
        default boolean seesIntoOpenStation() {
            return true;
        }
    }

    private final Changer changer;
    private final DescriptorFormat format;
    private final Rules rules;
    private final Map<Nexus, Set<String>> matches = new HashMap<>();
    private Set<String> latest = Set.of();

    public VolumeSearch(Changer changer, DescriptorFormat format, Rules rules) {
        this.changer = changer;
        this.format = format;
        this.rules = rules;
        changer.unit()
                .onClear(
                        DeviceState.PENDING_CONDITIONS,
                        () -> {
                            matches.clear();
                            latest = Set.of();
                        },
                        matches::remove);
    }

    /** The handler for SEND VOLUME TAG. With no list it finds nothing. */
    public void send(Command command) {
        Cdb cdb = command.cdb();
        if ((cdb.u8(SEND_ACTION) & 0x1F) != TRANSLATE_PRIMARY) {
            throw CheckCondition.invalidCdbField(SEND_ACTION, 4);
        }
        if (!rules.takesListOf(cdb.u16(LIST_LENGTH))) {
            throw CheckCondition.invalidListLength(LIST_LENGTH);
        }
        List<Element> searched =
                ElementFields.selected(changer.addresses(), cdb).toList();
        command.receiveParameters(cdb.u16(LIST_LENGTH), list -> {
            Set<String> found = list.length() == 0 ? Set.of() : search(searched, rules.template(list));
            matches.put(command.nexus(), found);
            latest = found;
            command.good();
        });
    }

    /** The handler for REQUEST VOLUME ELEMENT ADDRESS. */
    public void report(Command command) {
        Set<String> found = rules.sharesMatches() ? latest : matches.getOrDefault(command.nexus(), Set.of());
        new StatusReport(changer, format, command)
                .addSelected(
                        element -> cartridgeIn(element).map(Placement::barcode).anyMatch(found::contains))
                .send(TRANSLATE_PRIMARY);
    }

    private Set<String> search(List<Element> searched, String template) {
        return searched.stream()
                .flatMap(this::cartridgeIn)
                .filter(cartridge -> cartridge.hasReadableLabel() && fits(template, rules.volumeId(cartridge)))
                .map(Placement::barcode)
                .collect(Collectors.toSet());
    }

    private Stream<Placement> cartridgeIn(Element element) {
        ElementStatus status = changer.status(element);
        return (status.open() || status.blocked()) && !rules.seesIntoOpenStation()
                ? Stream.empty()
                : Stream.ofNullable(status.cartridge());
    }

    /** {@code ?} stands for one character and {@code *} for all the rest. The shorter text is padded with blanks. */
    private static boolean fits(String template, String volumeId) {
        for (int i = 0; i < Math.max(template.length(), volumeId.length()); i++) {
            char wanted = i < template.length() ? template.charAt(i) : ' ';
            if (wanted == '*') {
                return true;
            }
            if (wanted != '?' && wanted != (i < volumeId.length() ? volumeId.charAt(i) : ' ')) {
                return false;
            }
        }
        return true;
    }
}
