import type { Abilities } from '../../model/adapter.js';
import type { SessionContext } from './context.js';
import { isEnabled } from './project.js';

/** What a server takes for a project that has no list, unless its operator has changed that. */
const DEFAULT_EXTENSIONS = '.jpg,.jpeg,.png,.gif,.pdf,.txt';

/** What the project lets this visitor do. */
export function abilitiesOf({ settings, account }: SessionContext): Abilities {
  const { widget } = account.project;
  const listed = widget.get('allowedUploadExtentions').text()?.trim();
  const records = isEnabled(settings.flag('voice'), widget.get('showAudioRecorderFooterButton'));
  return {
    upload: isEnabled(settings.flag('uploads'), widget.get('showAttachmentFooterButton')),
    accept: listed ?? (settings.option('accept') ? '*/*' : DEFAULT_EXTENSIONS),
    // The server's check of a file's content refuses the MP4 that browsers record.
    recordingTypes: records ? ['audio/webm'] : [],
  };
}
