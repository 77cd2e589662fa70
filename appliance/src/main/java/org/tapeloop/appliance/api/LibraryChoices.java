package org.tapeloop.appliance.api;

import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.drive.TapeDrive;
import org.tapeloop.text.Choices;

/** What the operator can choose from: the model's options, and the kinds of cartridge. */
record LibraryChoices(List<Option> options, List<Kind> media) {
    record Option(String name, String kind, String description, List<String> values) {}

    /** A kind of cartridge. It is {@code accepted} if one of this library's drives takes it. */
    record Kind(String name, String kind, String labelPrefix, String labelSuffix, boolean accepted) {}

    /** Call it on the library's thread. The first drive's own kind of cartridge comes first. */
    static LibraryChoices of(Library library) {
        List<TapeDrive> drives = library.drives();
        return new LibraryChoices(
                library.core().settings().options().stream()
                        .map(option -> new Option(
                                option.name(), Choices.nameOf(option.kind()), option.description(), option.values()))
                        .toList(),
                Stream.concat(Stream.of(drives.get(0).config().model().nativeMedium()), DriveModels.media().stream())
                        .map(medium -> new Kind(
                                medium.name(),
                                Choices.nameOf(medium.kind()),
                                medium.labelPrefix(),
                                medium.labelSuffix(),
                                drives.stream().anyMatch(drive -> drive.accepts(medium.name()))))
                        .distinct()
                        .toList());
    }
}
