package org.tapeloop.scsi.mode;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.Nexus;

/** A MODE SELECT parameter list that has passed every check, and has yet to be applied. */
record ModeSelection(Runnable headerChange, Map<ModePage, byte[]> values) {
    static ModeSelection parse(
            Command command,
            ParameterList list,
            ModeHeader header,
            List<ModePage> pages,
            Set<ModeParameters.Option> options) {
        if (list.length() == 0) {
            return new ModeSelection(() -> {}, Map.of());
        }
        ModeForm form = ModeForm.of(command.cdb());
        Nexus nexus = command.nexus();
        CheckCondition truncated = CheckCondition.invalidListLength(form.cdbLength);
        boolean strict = !options.contains(ModeParameters.Option.ACCEPT_ECHO);
        if (list.length() < form.headerBytes) {
            throw truncated;
        }
        if (strict && form.lengthAt(list, 0) != 0) {
            throw list.invalid(0);
        }
        if (form == ModeForm.TEN) {
            list.part(4, 2).requireWithin(new FieldMask("00 00")); // LONGLBA and a reserved byte
        }
        int descriptorBytes = form.lengthAt(list, form.descriptorLengthOffset());
        if (descriptorBytes != 0 && descriptorBytes != header.blockDescriptor(nexus).length) {
            throw list.invalid(form.descriptorLengthOffset());
        }
        int firstPage = form.headerBytes + descriptorBytes;
        if (list.length() < firstPage) {
            throw truncated;
        }
        Runnable headerChange =
                header.select(nexus, list.part(form.width, 2), list.part(form.headerBytes, descriptorBytes));

        Map<ModePage, byte[]> values = new LinkedHashMap<>();
        List<ModePage> selectable =
                pages.stream().filter(ModePage::isSelectable).toList();
        forEachPage(list.part(firstPage, list.length() - firstPage), selectable, truncated, (page, sent) -> {
            if (strict && sent.bit(0, 7)) {
                throw sent.invalid(0, 7);
            }
            if (!values.isEmpty() && options.contains(ModeParameters.Option.ONE_PAGE)) {
                throw truncated;
            }
            values.put(page, page.validate(sent, page.current(nexus)));
        });
        return new ModeSelection(headerChange, values);
    }

    /** Splits a run of pages, each of which must be known and of its own length. */
    static void forEachPage(
            ParameterList run,
            List<ModePage> known,
            CheckCondition truncated,
            BiConsumer<ModePage, ParameterList> action) {
        int offset = 0;
        while (offset < run.length()) {
            if ((run.u8(offset) & ModePage.SPF) != 0 && known.stream().allMatch(page -> page.subpage() == 0)) {
                throw run.invalid(offset, 6); // without subpages, SPF is a reserved bit
            }
            int left = run.length() - offset;
            int headerBytes = ModePage.headerBytes(run.u8(offset));
            if (left < headerBytes) {
                throw truncated;
            }
            ParameterList head = run.part(offset, headerBytes);
            ModePage page = known.stream()
                    .filter(candidate -> candidate.heads(head))
                    .findFirst()
                    .orElseThrow(() -> head.invalid(0, 5));
            int length = ModePage.declaredLength(head);
            if (!page.takesLength(length)) {
                throw head.invalid(headerBytes / 2);
            }
            if (left < length) {
                throw truncated;
            }
            action.accept(page, run.part(offset, length));
            offset += length;
        }
    }
}
