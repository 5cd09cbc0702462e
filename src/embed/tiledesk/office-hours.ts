import type { Field } from '../../dialects/field.js';

const days = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

/** The dashboard's operating hours, as the element's `hours` and `time-zone`. */
export function officeHoursOf(project: Field): Record<'hours' | 'time-zone', string | undefined> {
  const week = project.get('operatingHours').parsed();
  const isActive = project.get('activeOperatingHours').flag();
  const hours = days.flatMap((day, at) =>
    week
      .get(`${at}`)
      .items()
      .flatMap((slot) => {
        const [start, end] = ['start', 'end'].map((key) => slot.get(key).text()?.padStart(5, '0'));
        // The server never counts a slot that ends before it starts.
        return start && end && start < end ? `${day} ${start}-${end}` : [];
      }),
  );
  return {
    hours: isActive ? hours.join('; ') : undefined,
    'time-zone': isActive ? week.get('tzname').text() : undefined,
  };
}
