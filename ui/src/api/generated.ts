// Generated from the operation table by scripts/generate. Do not edit.

export type Purpose = 'invitation' | 'reset' | 'sign_up' | 'email';
/**
 * What one change amounts to. Earlier ones lead a summary.
 *
 */
export type Deed =
  | 'organisation_created'
  | 'organisation_removed'
  | 'ownership_transferred'
  | 'organisation_edited'
  | 'source_removed'
  | 'person_erased'
  | 'person_added'
  | 'person_removed'
  | 'person_deleted'
  | 'person_restored'
  | 'person_suspended'
  | 'person_deactivated'
  | 'person_activated'
  | 'person_promoted'
  | 'person_demoted'
  | 'person_started'
  | 'start_scheduled'
  | 'end_scheduled'
  | 'person_edited'
  | 'credentials_changed'
  | 'profile_edited'
  | 'review_started'
  | 'review_closed'
  | 'review_removed'
  | 'request_decided'
  | 'request_submitted'
  | 'role_created'
  | 'role_deleted'
  | 'role_edited'
  | 'permission_registered'
  | 'permission_removed'
  | 'permission_edited'
  | 'project_created'
  | 'project_deleted'
  | 'project_archived'
  | 'project_reopened'
  | 'project_edited'
  | 'group_created'
  | 'group_deleted'
  | 'group_edited'
  | 'bot_created'
  | 'bot_deleted'
  | 'bot_suspended'
  | 'bot_edited'
  | 'invitation_sent'
  | 'invitation_accepted'
  | 'role_given'
  | 'role_removed'
  | 'grant_edited'
  | 'joined_group'
  | 'left_group'
  | 'group_nested'
  | 'group_unnested'
  | 'key_created'
  | 'key_revoked'
  | 'invitation_revoked'
  | 'request_cancelled'
  | 'grant_reviewed'
  | 'question_raised'
  | 'commented'
  | 'settings_changed'
  | 'account_opened'
  | 'account_changed'
  | 'grant_listed'
  | 'invitation_edited'
  | 'source_added'
  | 'source_edited'
  | 'person_linked'
  | 'person_unlinked'
  | 'question_closed'
  | 'source_noted';
/**
 * What an organisation's screens call a project.
 *
 */
export type ProjectWord = 'project' | 'site' | 'environment';
export type FindingKind =
  | 'single_admin'
  | 'admins_without_two_factor'
  | 'waiting_for_activation'
  | 'dormant_accounts'
  | 'grants_ending'
  | 'unused_keys'
  | 'unresolved_filters'
  | 'stale_grants'
  | 'open_questions'
  | 'lookalike_accounts'
  | 'lookalike_groups';
export type HolderKind = 'person' | 'group' | 'bot';
/**
 * `deleted` is never stored: it is what a record with a deletion time shows.
 *
 */
export type Status = 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted';
/**
 * How a role comes to be held.
 *
 */
export type Origin = 'direct' | 'group' | 'project_owner' | 'owner' | 'superadmin' | 'everyone';
/**
 * How a grant came to be.
 *
 */
export type Source = 'manual' | 'import' | 'sso' | 'scim' | 'request' | 'automatic';
export type SourceKind = 'file' | 'scim' | 'sso';
/**
 * A `stale` grant is on an archived project. Neither it nor an `expired` one allows anything.
 *
 */
export type GrantState = 'active' | 'expired' | 'stale';
/**
 * A key is `paused` while its holder is not active.
 *
 */
export type KeyState = 'active' | 'paused' | 'expired' | 'revoked';
/**
 * `expired` and `void` are never stored. An open invitation shows the first after its end, and the second while it
 * cannot be used for another reason.
 *
 */
export type InvitationState = 'open' | 'accepted' | 'revoked' | 'expired' | 'void';
export type Operator = 'equals' | 'not_equals' | 'contains' | 'in';
export type StepKind = 'person' | 'bot' | 'group' | 'role' | 'permission';
/**
 * The lowest built-in project role that holds a permission.
 *
 */
export type Level = 'viewer' | 'editor' | 'admin';
export type RequestKind = 'access' | 'expense';
export type RequestState = 'pending' | 'approved' | 'rejected' | 'withdrawn' | 'cancelled';
export type Verdict = 'keep' | 'revoke';
export type RowOutcome = 'created' | 'updated' | 'left';
/**
 * `none` is accepted only for a relay on this machine.
 *
 */
export type MailSecurity = 'starttls' | 'tls' | 'none';
export type DeliveryState = 'waiting' | 'sent' | 'failed';
export type Topic = 'people' | 'access' | 'requests';
export type ConnectionKind = 'file' | 'server' | 'demo';
/**
 * What went wrong, in a word that programs can rely on.
 *
 */
export type Code =
  | 'bad_request'
  | 'invalid'
  | 'not_found'
  | 'forbidden'
  | 'refused'
  | 'conflict'
  | 'stale'
  | 'deleted'
  | 'successor_required'
  | 'replacement_required'
  | 'quota_exceeded'
  | 'invalid_rows'
  | 'too_large'
  | 'organisation_required'
  | 'unauthenticated'
  | 'wrong_credentials'
  | 'not_active'
  | 'totp_required'
  | 'two_factor_required'
  | 'throttled'
  | 'not_initialised'
  | 'bad_file'
  | 'newer_file'
  | 'secret_key_missing'
  | 'history_broken'
  | 'unavailable'
  | 'dependency_failed'
  | 'unreachable'
  | 'bad_certificate'
  | 'not_rolebook'
  | 'version_mismatch'
  | 'cancelled'
  | 'internal';
/**
 * What the app tells the window unasked.
 *
 */
export type ShellEvent =
  | {
      type: 'changed';
      event: LiveEvent;
    }
  | {
      type: 'offline';
      problem: Problem;
    }
  | {
      type: 'online';
    }
  | {
      type: 'state_changed';
    }
  | {
      type: 'file_dropped';
      file_name: string;
      content: string;
    }
  | {
      type: 'file_hovering';
      hovering: boolean;
    }
  | {
      type: 'failed';
      problem: Problem;
    }
  | {
      type: 'menu';
      item: MenuItem;
    };
export type MenuItem =
  | 'about'
  | 'new_directory'
  | 'open_file'
  | 'add_server'
  | 'import'
  | 'backup'
  | 'settings'
  | 'search'
  | 'sign_out'
  | 'check_for_updates';
/**
 * Each gives the [`ShellState`] that follows. Paths come only from native dialogs, never from the page.
 *
 */
export type ShellCommand =
  | {
      command: 'state';
    }
  | {
      command: 'create_directory';
      organisation: string;
      name?: string | null;
      email: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      remember: boolean;
      choose_location?: boolean | null;
    }
  | {
      command: 'restore_as_new';
      content: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      passphrase?: string | null;
    }
  | {
      command: 'open_file';
    }
  | {
      command: 'open_demo';
      reset?: boolean | null;
    }
  | {
      command: 'view_as';
      role: string;
    }
  | {
      command: 'add_server';
      url: string;
      ca_certificate?: string | null;
    }
  | {
      command: 'switch';
      location: string;
    }
  | {
      command: 'forget';
      location: string;
    }
  | {
      command: 'close';
    }
  | {
      command: 'sign_in';
      login: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      totp?: string | null;
      remember: boolean;
    }
  | {
      command: 'sign_in_with_provider';
      provider: string;
      totp?: string | null;
      remember: boolean;
    }
  | {
      command: 'cancel_sign_in';
    }
  | {
      command: 'sign_out';
    }
  | {
      command: 'choose_organisation';
      organisation: string;
    }
  | {
      command: 'trust_history';
    }
  | {
      command: 'set_updates';
      check_at_start: boolean;
      feed: string;
    };

export interface Operations {
  /**
   * Say what this Rolebook is and how one can sign in
   */
  info: {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Info;
  };
  /**
   * Sign in with a password, for a token
   */
  'auth login': {
    input: {
      /**
       * An e-mail address or username.
       */
      login: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      /**
       * A code from the authenticator app, or a recovery code.
       */
      totp?: string | null;
      /**
       * Stay signed in for 30 days instead of 12 hours.
       */
      remember?: boolean;
    };
    output: SignedIn;
  };
  /**
   * End this sign-in
   */
  'auth logout': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Nothing;
  };
  /**
   * Judge a password
   */
  'auth strength': {
    input: {
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      /**
       * The person's name, address and the like, which a password should not be made of.
       */
      personal?: string[];
    };
    output: Strength;
  };
  /**
   * Say what a code is for, without using it up
   */
  'auth inspect': {
    input: {
      /**
       * The code, or its whole link.
       */
      token: string;
    };
    output: CodeInfo;
  };
  /**
   * Mail a password reset, if there is such an account
   */
  'auth forgot': {
    input: {
      /**
       * An e-mail address or username.
       */
      login: string;
    };
    output: Nothing;
  };
  /**
   * Choose a new password with a reset code
   */
  'auth reset': {
    input: {
      /**
       * The code, or its whole link.
       */
      token: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
    };
    output: Outcome & Redeemed;
  };
  /**
   * Ask to join; a code goes to the address
   */
  'auth sign-up': {
    input: {
      email: string;
      name?: string | null;
    };
    output: Nothing;
  };
  /**
   * Finish signing up
   */
  'auth confirm-sign-up': {
    input: {
      /**
       * The code, or its whole link.
       */
      token: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      /**
       * The display name, for a new account.
       */
      name?: string | null;
    };
    output: Outcome & Redeemed;
  };
  /**
   * Confirm a new address
   */
  'auth confirm-email': {
    input: {
      /**
       * The code, or its whole link.
       */
      token: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Begin signing in through a provider
   */
  'sso start': {
    input: {
      provider: string;
      /**
       * For a desktop app: the port on 127.0.0.1 where it waits for the browser to come back.
       */
      loopback_port?: number | null;
    };
    output: Started;
  };
  /**
   * Finish signing in through a provider, for a token
   */
  'sso finish': {
    input: {
      /**
       * As the provider sent it back.
       */
      state: string;
      /**
       * As the provider sent it back.
       */
      code: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      binding: string;
      /**
       * After `totp_required`, send the same again with a code from the authenticator app.
       */
      totp?: string | null;
      remember?: boolean;
    };
    output: SignedIn;
  };
  /**
   * Show who is calling and what is open to them
   */
  me: {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Me;
  };
  /**
   * Change your name or phone
   */
  'my update': {
    input: {
      name?: string | null;
      phone?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * Change your address, once the new one is confirmed
   */
  'my email': {
    input: {
      /**
       * The new address. A code goes there, and the change waits for it.
       */
      email: string;
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
    };
    output: Nothing;
  };
  /**
   * Change your password, which ends your other sign-ins
   */
  'my password': {
    input: {
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Delete your account
   */
  'my delete': {
    input: {
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
      /**
       * Who takes over the projects that they own; the organisation's owner unless given.
       */
      successor?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * List your sign-ins
   */
  'my devices': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: DevicePage;
  };
  /**
   * End one of your sign-ins
   */
  'my sign-out': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Nothing;
  };
  /**
   * Show your public profile
   */
  'my profile': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: ProfileForm;
  };
  /**
   * Replace your public profile
   */
  'my set-profile': {
    /**
     * Everything here is public once `published` is set.
     */
    input: {
      published?: boolean;
      public_name?: string | null;
      location?: string | null;
      bio?: string | null;
      links?: string[];
      /**
       * A PNG or JPEG of up to 150 kB, as a `data:` URL.
       */
      avatar?: string | null;
    };
    output: Outcome & ProfileForm;
  };
  /**
   * Get a secret for an authenticator app
   */
  'two-factor set-up': {
    input: {
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
    };
    output: Enrolment;
  };
  /**
   * Turn two-factor sign-in on, or move it to a new app; this ends your other sign-ins
   */
  'two-factor enable': {
    input: {
      /**
       * The code that the authenticator app shows now.
       */
      code: string;
    };
    output: Outcome & RecoveryCodes;
  };
  /**
   * Turn two-factor sign-in off
   */
  'two-factor disable': {
    input: {
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * Replace your recovery codes
   */
  'two-factor recovery-codes': {
    input: {
      /**
       * Needed by those who have a password.
       */
      current_password?: string | null;
    };
    output: Outcome & RecoveryCodes;
  };
  /**
   * Show figures, findings and changes over time
   */
  overview: {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Overview;
  };
  /**
   * Find people, groups, bots, projects and roles
   */
  search: {
    input: {
      text?: string;
    };
    output: Found;
  };
  /**
   * List people
   */
  'user list': {
    input: {
      /**
       * Words to find in the name, address or username, whatever their case and accents.
       */
      search?: string | null;
      /**
       * Deleted people appear only when this asks for them.
       */
      status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
      /**
       * Holders of this role: directly, through a group, or by inheritance.
       */
      role?: string | null;
      /**
       * People with a role on this project.
       */
      project?: string | null;
      /**
       * People in this group, at any depth.
       */
      group?: string | null;
      /**
       * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
       * the suspended and the inactive.
       */
      segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      /**
       * Newest first unless given.
       */
      sort?:
        | 'joined'
        | 'name'
        | 'email'
        | 'username'
        | 'role'
        | 'status'
        | 'last_sign_in'
        | 'projects'
        | null;
      /**
       * Sorts by this field instead: phone, external_id, groups, or a custom field.
       */
      sort_field?: string | null;
      descending?: boolean | null;
      /**
       * Skips this many, for jumping into a long list. To read everything, follow the cursor instead.
       */
      offset?: number | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: PeopleList;
  };
  /**
   * Show a person and their access
   */
  'user show': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: PersonDetail;
  };
  /**
   * Add a person
   */
  'user create': {
    /**
     * What is left out stays as it is; an empty text clears a field.
     */
    input: {
      email?: string | null;
      username?: string | null;
      /**
       * The display name.
       */
      name?: string | null;
      phone?: string | null;
      /**
       * The id that another system knows them by.
       */
      external_id?: string | null;
      /**
       * Custom fields, such as region=north.
       */
      fields?: {
        [k: string]: string | null;
      };
      /**
       * With neither this nor an invitation, they are active but cannot sign in yet.
       */
      password?: string | null;
      /**
       * They are pending until they choose a password with the code that this gives.
       */
      invite?: boolean;
      /**
       * A time, or a date for the beginning of that day. Nothing is allowed to them before it.
       */
      starts_at?: string | null;
    };
    output: Outcome & CreatedPerson;
  };
  /**
   * Edit a person
   */
  'user update': {
    /**
     * What is left out stays as it is; an empty text clears a field.
     */
    input: {
      who: string;
      email?: string | null;
      username?: string | null;
      /**
       * The display name.
       */
      name?: string | null;
      phone?: string | null;
      /**
       * The id that another system knows them by.
       */
      external_id?: string | null;
      /**
       * Custom fields, such as region=north.
       */
      fields?: {
        [k: string]: string | null;
      };
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Person;
  };
  /**
   * Block a person for now
   */
  'user suspend': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Let a person in
   */
  'user activate': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Mark a person as having left
   */
  'user deactivate': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Delete a person; they can be restored
   */
  'user delete': {
    input: {
      who: string;
      /**
       * Who takes over the projects that they own.
       */
      successor?: string | null;
    };
    output: Outcome & Person;
  };
  /**
   * Bring a deleted person back
   */
  'user restore': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Erase for good the data of a person who was deleted, or removed by an undo
   */
  'user erase': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Make a person a superadmin
   */
  'user promote': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Take the superadmin flag from a person
   */
  'user demote': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Change the status of many people at once
   */
  'user bulk': {
    /**
     * People picked one by one, or all who match a filter.
     */
    input: {
      action: 'suspend' | 'activate' | 'deactivate' | 'delete' | 'restore';
      /**
       * E-mail addresses, usernames, ids or external ids.
       */
      people?: string[];
      /**
       * Also everyone whom this filter matches.
       */
      matching?: {
        /**
         * Words to find in the name, address or username, whatever their case and accents.
         */
        search?: string | null;
        /**
         * Deleted people appear only when this asks for them.
         */
        status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
        /**
         * Holders of this role: directly, through a group, or by inheritance.
         */
        role?: string | null;
        /**
         * People with a role on this project.
         */
        project?: string | null;
        /**
         * People in this group, at any depth.
         */
        group?: string | null;
        /**
         * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
         * the suspended and the inactive.
         */
        segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      } | null;
      /**
       * Ids to leave out of `matching`.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      except?: string[];
      /**
       * When deleting: who takes over the projects that they own.
       */
      successor?: string | null;
    };
    output: Outcome & Selected;
  };
  /**
   * Set a person's password
   */
  'user set-password': {
    input: {
      who: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
    };
    output: Outcome & Person;
  };
  /**
   * Make a link with which a person chooses a new password
   */
  'user reset-link': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Handout;
  };
  /**
   * Turn a person's two-factor sign-in off
   */
  'user reset-two-factor': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Person;
  };
  /**
   * Show all that a person holds and owns
   */
  'user inventory': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Inventory;
  };
  /**
   * Set or clear the date before which nothing is allowed to a person
   */
  'user set-start': {
    input: {
      who: string;
      /**
       * A time, or a date for the beginning of that day. Left out: they start now.
       */
      at?: string | null;
    };
    output: Outcome & Person;
  };
  /**
   * See a person off, now or on a date
   */
  'user offboard': {
    input: {
      who: string;
      /**
       * Who takes over the projects that they own.
       */
      successor?: string | null;
      /**
       * When it takes effect; now unless given.
       */
      at?: string | null;
    };
    output: Outcome & Receipt;
  };
  /**
   * Cancel a scheduled offboarding
   */
  'user cancel-offboarding': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * List the fields that people have
   */
  'user fields': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: FieldNames;
  };
  /**
   * List invitations
   */
  'invite list': {
    input: {
      /**
       * `expired` and `void` are never stored. An open invitation shows the first after its end, and the second while it
       * cannot be used for another reason.
       */
      state?: 'open' | 'accepted' | 'revoked' | 'expired' | 'void' | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: InvitationPage;
  };
  /**
   * Invite people
   */
  'invite create': {
    /**
     * `people` takes new e-mail addresses as well as people who cannot sign in yet.
     */
    input: {
      /**
       * E-mail addresses, usernames, ids or external ids.
       */
      people?: string[];
      /**
       * Also everyone whom this filter matches.
       */
      matching?: {
        /**
         * Words to find in the name, address or username, whatever their case and accents.
         */
        search?: string | null;
        /**
         * Deleted people appear only when this asks for them.
         */
        status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
        /**
         * Holders of this role: directly, through a group, or by inheritance.
         */
        role?: string | null;
        /**
         * People with a role on this project.
         */
        project?: string | null;
        /**
         * People in this group, at any depth.
         */
        group?: string | null;
        /**
         * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
         * the suspended and the inactive.
         */
        segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      } | null;
      /**
       * Ids to leave out of `matching`.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      except?: string[];
      /**
       * Roles that each invitee receives.
       *
       * Items: A role in a place.
       */
      access?: {
        role: string;
        /**
         * Left out: the whole organisation.
         */
        project?: string | null;
        /**
         * When it ends.
         */
        until?: string | null;
        reason?: string | null;
      }[];
      /**
       * Days until the invitations expire: 7 unless given.
       */
      days?: number | null;
    };
    output: Outcome & Invited;
  };
  /**
   * Replace an invitation by a new one
   */
  'invite resend': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Invited;
  };
  /**
   * Revoke an invitation
   */
  'invite revoke': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Set up a new account with an invitation
   */
  'invite redeem': {
    input: {
      /**
       * The code, or its whole link.
       */
      token: string;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      password: string;
      /**
       * The display name, for a new account.
       */
      name?: string | null;
    };
    output: Outcome & Redeemed;
  };
  /**
   * Join another organisation with your account
   */
  'invite accept': {
    input: {
      /**
       * The invitation's code, which shows that the address is yours.
       */
      token?: string | null;
      /**
       * Or its id, as "me" lists it, for an account whose address is proven already.
       */
      id?: string | null;
    };
    output: Outcome & Accepted;
  };
  /**
   * List groups
   */
  'group list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: GroupPage;
  };
  /**
   * Show a group and its access
   */
  'group show': {
    input: {
      /**
       * The group's name or id.
       */
      group: string;
    };
    output: Group;
  };
  /**
   * List the people and groups directly in a group, with who put them there
   */
  'group members': {
    input: {
      /**
       * The group's name or id.
       */
      group: string;
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: GroupMemberPage;
  };
  /**
   * Create a group
   */
  'group create': {
    input: {
      name: string;
      description?: string | null;
      /**
       * Makes it a rule group, whose members are those who meet all of these.
       */
      where?:
        | {
            field: string;
            op: 'equals' | 'not_equals' | 'contains' | 'in';
            /**
             * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
             */
            value: string | number | boolean | unknown[];
          }[]
        | null;
    };
    output: Outcome & Group;
  };
  /**
   * Rename or describe a group, or change its rule
   */
  'group update': {
    input: {
      group: string;
      name?: string | null;
      description?: string | null;
      /**
       * A rule that replaces its members. An empty one makes it a plain group with nobody in it.
       */
      where?:
        | {
            field: string;
            op: 'equals' | 'not_equals' | 'contains' | 'in';
            /**
             * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
             */
            value: string | number | boolean | unknown[];
          }[]
        | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Group;
  };
  /**
   * Delete a group; its members keep their accounts
   */
  'group delete': {
    input: {
      /**
       * The group's name or id.
       */
      group: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Add people, or group:NAME, to a group
   */
  'group add': {
    /**
     * Here `people` also takes group:NAME.
     */
    input: {
      group: string;
      /**
       * E-mail addresses, usernames, ids or external ids.
       */
      people?: string[];
      /**
       * Also everyone whom this filter matches.
       */
      matching?: {
        /**
         * Words to find in the name, address or username, whatever their case and accents.
         */
        search?: string | null;
        /**
         * Deleted people appear only when this asks for them.
         */
        status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
        /**
         * Holders of this role: directly, through a group, or by inheritance.
         */
        role?: string | null;
        /**
         * People with a role on this project.
         */
        project?: string | null;
        /**
         * People in this group, at any depth.
         */
        group?: string | null;
        /**
         * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
         * the suspended and the inactive.
         */
        segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      } | null;
      /**
       * Ids to leave out of `matching`.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      except?: string[];
    };
    output: Outcome & Group;
  };
  /**
   * Take people, or group:NAME, out of a group
   */
  'group remove': {
    /**
     * Here `people` also takes group:NAME.
     */
    input: {
      group: string;
      /**
       * E-mail addresses, usernames, ids or external ids.
       */
      people?: string[];
      /**
       * Also everyone whom this filter matches.
       */
      matching?: {
        /**
         * Words to find in the name, address or username, whatever their case and accents.
         */
        search?: string | null;
        /**
         * Deleted people appear only when this asks for them.
         */
        status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
        /**
         * Holders of this role: directly, through a group, or by inheritance.
         */
        role?: string | null;
        /**
         * People with a role on this project.
         */
        project?: string | null;
        /**
         * People in this group, at any depth.
         */
        group?: string | null;
        /**
         * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
         * the suspended and the inactive.
         */
        segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      } | null;
      /**
       * Ids to leave out of `matching`.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      except?: string[];
    };
    output: Outcome & Group;
  };
  /**
   * List who would be in a group with this rule
   */
  'group matches': {
    input: {
      /**
       * The conditions, all of which someone must meet.
       */
      where: {
        field: string;
        op: 'equals' | 'not_equals' | 'contains' | 'in';
        /**
         * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
         */
        value: string | number | boolean | unknown[];
      }[];
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: PersonPage;
  };
  /**
   * List projects
   */
  'project list': {
    input: {
      /**
       * Only archived projects, or only the others.
       */
      archived?: boolean | null;
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ProjectPage;
  };
  /**
   * Show a project
   */
  'project show': {
    input: {
      /**
       * The project's slug or id.
       */
      project: string;
    };
    output: Project;
  };
  /**
   * List who has a role on a project
   */
  'project members': {
    input: {
      project: string;
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ProjectMemberPage;
  };
  /**
   * Create a project
   */
  'project create': {
    /**
     * What is left out stays as it is.
     */
    input: {
      /**
       * The short name that files, scripts and applications use. It never changes.
       */
      slug: string;
      name?: string | null;
      /**
       * Who administers it: by default its creator, else the organisation's owner.
       */
      owner?: string | null;
      /**
       * The role that everyone who joins the organisation receives here; empty for none.
       */
      default_role?: string | null;
      /**
       * The grants of an archived project allow nothing.
       */
      archived?: boolean | null;
    };
    output: Outcome & Project;
  };
  /**
   * Change a project's name, owner, role for new members or archived flag
   */
  'project update': {
    /**
     * What is left out stays as it is.
     */
    input: {
      project: string;
      name?: string | null;
      /**
       * Who administers it: by default its creator, else the organisation's owner.
       */
      owner?: string | null;
      /**
       * The role that everyone who joins the organisation receives here; empty for none.
       */
      default_role?: string | null;
      /**
       * The grants of an archived project allow nothing.
       */
      archived?: boolean | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Project;
  };
  /**
   * Archive a project, so that its grants allow nothing
   */
  'project archive': {
    input: {
      /**
       * The project's slug or id.
       */
      project: string;
    };
    output: Outcome & Project;
  };
  /**
   * Remove a project's stale and expired grants
   */
  'project clear-stale': {
    input: {
      /**
       * The project's slug or id.
       */
      project: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Delete an archived project and its grants
   */
  'project delete': {
    input: {
      /**
       * The project's slug or id.
       */
      project: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Give a role
   */
  'grant add': {
    /**
     * A role in a place.
     */
    input: {
      /**
       * WHO, group:NAME or bot:NAME.
       */
      holder: string;
      role: string;
      /**
       * Left out: the whole organisation.
       */
      project?: string | null;
      /**
       * When it ends.
       */
      until?: string | null;
      reason?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * Remove a role
   */
  'grant remove': {
    input: {
      /**
       * WHO, group:NAME or bot:NAME.
       */
      holder: string;
      role: string;
      /**
       * Left out: the grant on the whole organisation.
       */
      project?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * Give and remove roles of many holders as one change
   */
  'access change': {
    /**
     * Removes and gives roles as one change. Here `people` also takes group:NAME and bot:NAME.
     */
    input: {
      /**
       * E-mail addresses, usernames, ids or external ids.
       */
      people?: string[];
      /**
       * Also everyone whom this filter matches.
       */
      matching?: {
        /**
         * Words to find in the name, address or username, whatever their case and accents.
         */
        search?: string | null;
        /**
         * Deleted people appear only when this asks for them.
         */
        status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
        /**
         * Holders of this role: directly, through a group, or by inheritance.
         */
        role?: string | null;
        /**
         * People with a role on this project.
         */
        project?: string | null;
        /**
         * People in this group, at any depth.
         */
        group?: string | null;
        /**
         * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
         * the suspended and the inactive.
         */
        segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      } | null;
      /**
       * Ids to leave out of `matching`.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      except?: string[];
      /**
       * Items: A role in a place.
       */
      add?: {
        role: string;
        /**
         * Left out: the whole organisation.
         */
        project?: string | null;
        /**
         * When it ends.
         */
        until?: string | null;
        reason?: string | null;
      }[];
      /**
       * Items: A role in a place.
       */
      remove?: {
        role: string;
        /**
         * Left out: the whole organisation.
         */
        project?: string | null;
        /**
         * When it ends.
         */
        until?: string | null;
        reason?: string | null;
      }[];
    };
    output: Outcome & Nothing;
  };
  /**
   * List the roles that can be granted, and which the caller may give
   */
  'access options': {
    input: {
      /**
       * Judge for this project alone.
       */
      project?: string | null;
    };
    output: RoleOptions;
  };
  /**
   * List people with their roles on each project
   */
  'access grid': {
    input: {
      /**
       * Words to find in the name, address or username, whatever their case and accents.
       */
      search?: string | null;
      /**
       * Deleted people appear only when this asks for them.
       */
      status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
      /**
       * Holders of this role: directly, through a group, or by inheritance.
       */
      role?: string | null;
      /**
       * People with a role on this project.
       */
      project?: string | null;
      /**
       * People in this group, at any depth.
       */
      group?: string | null;
      /**
       * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
       * the suspended and the inactive.
       */
      segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      /**
       * Newest first unless given.
       */
      sort?:
        | 'joined'
        | 'name'
        | 'email'
        | 'username'
        | 'role'
        | 'status'
        | 'last_sign_in'
        | 'projects'
        | null;
      /**
       * Sorts by this field instead: phone, external_id, groups, or a custom field.
       */
      sort_field?: string | null;
      descending?: boolean | null;
      /**
       * Skips this many, for jumping into a long list. To read everything, follow the cursor instead.
       */
      offset?: number | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: GridRowPage;
  };
  /**
   * Compare two people's access
   */
  'access compare': {
    input: {
      left: string;
      right: string;
    };
    output: Comparison;
  };
  /**
   * Give one person the access of another
   */
  'access copy': {
    input: {
      from: string;
      to: string;
      /**
       * Also remove the grants and groups that `from` does not have.
       */
      replace?: boolean;
    };
    output: Outcome & Nothing;
  };
  /**
   * List who may do something
   */
  'access who-can': {
    input: {
      permission: string;
      project?: string | null;
      /**
       * Left out: also those who may do it on some records only.
       */
      record?: {
        [k: string]: unknown;
      } | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: AblePage;
  };
  /**
   * Give the filter that an application adds to its own list query
   */
  'access filter': {
    input: {
      who: string;
      permission: string;
      project?: string | null;
    };
    output: ResolvedFilter;
  };
  /**
   * Decide whether someone may do something, and say why
   */
  check: {
    input: {
      /**
       * WHO, bot:NAME, or "visitor" for someone who is not signed in.
       */
      who: string;
      permission: string;
      /**
       * Left out: the organisation itself.
       */
      project?: string | null;
      /**
       * The record in question, for rules with a filter.
       */
      record?: {
        [k: string]: unknown;
      } | null;
    };
    output: Decision;
  };
  /**
   * List roles
   */
  'role list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: RolePage;
  };
  /**
   * Show what a role holds
   */
  'role show': {
    input: {
      role: string;
    };
    output: Role;
  };
  /**
   * List who holds a role, and how
   */
  'role holders': {
    input: {
      role: string;
      /**
       * Only where it counts on this project.
       */
      project?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: RoleHolderPage;
  };
  /**
   * Create or copy a role
   */
  'role create': {
    /**
     * What is left out stays as it is.
     */
    input: {
      /**
       * The short name that files, scripts and applications use. It never changes.
       */
      slug: string;
      /**
       * Start from what this role holds.
       */
      copy_of?: string | null;
      name?: string | null;
      description?: string | null;
      /**
       * Where notices of requests go, instead of to each holder.
       */
      notification_email?: string | null;
      /**
       * Roles whose rules it has too.
       */
      inherits?: string[] | null;
      rules?:
        | {
            allow: string[];
            /**
             * All of these must hold.
             */
            where?: {
              field: string;
              op: 'equals' | 'not_equals' | 'contains' | 'in';
              /**
               * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
               */
              value: string | number | boolean | unknown[];
            }[];
            hide?: string[];
          }[]
        | null;
      /**
       * Roles that its holders may give without holding them.
       */
      may_assign?: string[] | null;
      /**
       * Its holders may submit expense requests.
       */
      can_request?: boolean | null;
      /**
       * Its holders decide the expense requests of the roles in `approver_for`.
       */
      can_approve?: boolean | null;
      approver_for?: string[] | null;
    };
    output: Outcome & Role;
  };
  /**
   * Edit a role
   */
  'role update': {
    /**
     * What is left out stays as it is.
     */
    input: {
      role: string;
      name?: string | null;
      description?: string | null;
      /**
       * Where notices of requests go, instead of to each holder.
       */
      notification_email?: string | null;
      /**
       * Roles whose rules it has too.
       */
      inherits?: string[] | null;
      rules?:
        | {
            allow: string[];
            /**
             * All of these must hold.
             */
            where?: {
              field: string;
              op: 'equals' | 'not_equals' | 'contains' | 'in';
              /**
               * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
               */
              value: string | number | boolean | unknown[];
            }[];
            hide?: string[];
          }[]
        | null;
      /**
       * Roles that its holders may give without holding them.
       */
      may_assign?: string[] | null;
      /**
       * Its holders may submit expense requests.
       */
      can_request?: boolean | null;
      /**
       * Its holders decide the expense requests of the roles in `approver_for`.
       */
      can_approve?: boolean | null;
      approver_for?: string[] | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Role;
  };
  /**
   * Delete a role
   */
  'role delete': {
    input: {
      role: string;
      /**
       * What its holders get instead: a role, or "member" for nothing more. Needed if anyone holds it.
       */
      replacement?: string | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * List the permission catalogue
   */
  'permission list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: PermissionPage;
  };
  /**
   * Register a permission, or replace its description and level
   */
  'permission save': {
    input: {
      /**
       * resource:action, such as blog/article:update.
       */
      name: string;
      description?: string | null;
      /**
       * Puts it in the built-in project role of that level, and in those above.
       */
      level?: 'viewer' | 'editor' | 'admin' | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Nothing;
  };
  /**
   * Remove a permission from the catalogue and from every role
   */
  'permission delete': {
    input: {
      name: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * List bots
   */
  'bot list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: BotPage;
  };
  /**
   * Show a bot and its access
   */
  'bot show': {
    input: {
      /**
       * The bot's name or id.
       */
      bot: string;
    };
    output: Bot;
  };
  /**
   * Create a bot
   */
  'bot create': {
    input: {
      name: string;
      description?: string | null;
    };
    output: Outcome & Bot;
  };
  /**
   * Describe, suspend or activate a bot
   */
  'bot update': {
    input: {
      bot: string;
      description?: string | null;
      /**
       * The keys of a suspended bot are paused.
       */
      suspended?: boolean | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Bot;
  };
  /**
   * Delete a bot and revoke its keys
   */
  'bot delete': {
    input: {
      /**
       * The bot's name or id.
       */
      bot: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * List keys
   */
  'key list': {
    input: {
      /**
       * Only the keys of this person or bot:NAME.
       */
      who?: string | null;
      /**
       * Also revoked keys.
       */
      revoked?: boolean;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: KeyPage;
  };
  /**
   * Create a key, which is shown once
   */
  'key create': {
    input: {
      /**
       * Yourself, or bot:NAME.
       */
      who: string;
      /**
       * What the key is for.
       */
      name: string;
      /**
       * Caps the key: it does only what both its holder and this role may.
       */
      role?: string | null;
      /**
       * When it stops working.
       */
      until?: string | null;
    };
    output: Outcome & CreatedKey;
  };
  /**
   * Revoke a key for good
   */
  'key revoke': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Key;
  };
  /**
   * List requests
   */
  'request list': {
    input: {
      /**
       * `waiting` for the caller's decision; the caller's own (`mine`); or `all` that they may see.
       */
      queue?: 'all' | 'waiting' | 'mine' | null;
      state?: 'pending' | 'approved' | 'rejected' | 'withdrawn' | 'cancelled' | null;
      /**
       * Only expense requests with this reference.
       */
      reference?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: RequestPage;
  };
  /**
   * Show a request and its outcome
   */
  'request show': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Request;
  };
  /**
   * Ask for a role
   */
  'request access': {
    input: {
      role: string;
      /**
       * The project's slug or whole name. Left out: the whole organisation.
       */
      project?: string | null;
      until?: string | null;
      /**
       * Why it is needed.
       */
      reason: string;
      on_behalf_of?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * Submit an expense request
   */
  'request expense': {
    input: {
      title: string;
      /**
       * A decimal number such as 1250.50, as text so that no cent is rounded away.
       */
      amount: string;
      /**
       * A three-letter code such as EUR.
       */
      currency: string;
      /**
       * The application's own number for it.
       */
      reference?: string | null;
      project?: string | null;
      /**
       * The person for whom an application submits it.
       */
      on_behalf_of?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * Approve a request
   */
  'request approve': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      comment?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * Reject a request
   */
  'request reject': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      comment?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * Withdraw your request
   */
  'request withdraw': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      comment?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * Comment on a request
   */
  'request comment': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      comment?: string | null;
    };
    output: Outcome & Request;
  };
  /**
   * List access reviews
   */
  'review list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ReviewPage;
  };
  /**
   * Show an access review
   */
  'review show': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Review;
  };
  /**
   * List a review's grants and verdicts, which is its report
   */
  'review items': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ReviewItemPage;
  };
  /**
   * Start an access review
   */
  'review start': {
    input: {
      name: string;
      /**
       * Who keeps or revokes each grant. They see the names of those under review.
       */
      reviewers: string[];
      /**
       * Only grants that reach this project, those on the whole organisation included.
       */
      project?: string | null;
      /**
       * Only grants of this role.
       */
      role?: string | null;
      /**
       * Only grants to this group and its members.
       */
      group?: string | null;
    };
    output: Outcome & Review;
  };
  /**
   * Keep or revoke grants under review
   */
  'review decide': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      verdict: 'keep' | 'revoke';
      /**
       * The ids of the review's items.
       *
       * Items: A version 7 UUID: ids sort in the order in which their records were made.
       */
      items: string[];
    };
    output: Outcome & Review;
  };
  /**
   * Close a review and apply its revocations
   */
  'review close': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Review;
  };
  /**
   * List changes
   */
  'history list': {
    input: {
      /**
       * Who made the change: WHO, bot:NAME or "system".
       */
      actor?: string | null;
      /**
       * Whom it concerns: WHO, group:NAME or bot:NAME.
       */
      subject?: string | null;
      project?: string | null;
      kind?:
        | 'people'
        | 'access'
        | 'groups'
        | 'projects'
        | 'roles'
        | 'keys'
        | 'requests'
        | 'settings'
        | null;
      from?: string | null;
      to?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: HistoryEntryPage;
  };
  /**
   * Show one change with its before and after
   */
  'history show': {
    input: {
      revision: number;
      /**
       * Skips this many changes.
       */
      offset?: number | null;
      /**
       * How many changes to give: 100 unless given, 1,000 at most.
       */
      limit?: number | null;
    };
    output: HistoryEntry;
  };
  /**
   * List sign-ins and refused attempts
   */
  'history activity': {
    input: {
      /**
       * Only what this person or bot did, or what was done to them.
       */
      who?: string | null;
      kind?: 'sign_in' | 'failed_sign_in' | 'refused' | 'reset_link' | 'backup' | null;
      from?: string | null;
      to?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ActivityPage;
  };
  /**
   * List who had which roles at a past time
   */
  'history as-of': {
    input: {
      /**
       * A time, or a date for the end of that day in the organisation's time zone.
       */
      at: string;
      /**
       * Words to find in the name, address or username, whatever their case and accents.
       */
      search?: string | null;
      /**
       * Deleted people appear only when this asks for them.
       */
      status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
      /**
       * Holders of this role: directly, through a group, or by inheritance.
       */
      role?: string | null;
      /**
       * People with a role on this project.
       */
      project?: string | null;
      /**
       * People in this group, at any depth.
       */
      group?: string | null;
      /**
       * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
       * the suspended and the inactive.
       */
      segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      /**
       * Newest first unless given.
       */
      sort?:
        | 'joined'
        | 'name'
        | 'email'
        | 'username'
        | 'role'
        | 'status'
        | 'last_sign_in'
        | 'projects'
        | null;
      /**
       * Sorts by this field instead: phone, external_id, groups, or a custom field.
       */
      sort_field?: string | null;
      descending?: boolean | null;
      /**
       * Skips this many, for jumping into a long list. To read everything, follow the cursor instead.
       */
      offset?: number | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: GridRowPage;
  };
  /**
   * Show who gained and lost what between two times
   */
  'history diff': {
    input: {
      from: string;
      /**
       * Now unless given.
       */
      to?: string | null;
    };
    output: Effect;
  };
  /**
   * Give a checkpoint to keep outside the database
   */
  'history checkpoint': {
    input: {
      /**
       * The checkpoint that this one is to replace. It is refused if history no longer holds that one.
       */
      after?: string | null;
    };
    output: CheckpointView;
  };
  /**
   * Check that history is whole and the live rows agree with it
   */
  'history verify': {
    input: {
      /**
       * An earlier checkpoint, which also exposes a history that was cut short or written anew.
       */
      checkpoint?: string | null;
    };
    output: Verified;
  };
  /**
   * Write history as a file
   */
  'history export': {
    input: {
      format: 'csv' | 'xlsx' | 'json' | 'toml';
      /**
       * Who made the change: WHO, bot:NAME or "system".
       */
      actor?: string | null;
      /**
       * Whom it concerns: WHO, group:NAME or bot:NAME.
       */
      subject?: string | null;
      project?: string | null;
      kind?:
        | 'people'
        | 'access'
        | 'groups'
        | 'projects'
        | 'roles'
        | 'keys'
        | 'requests'
        | 'settings'
        | null;
      from?: string | null;
      to?: string | null;
    };
    output: File;
  };
  /**
   * Erase for good the people whom an undone change had added
   */
  'history erase': {
    input: {
      /**
       * An import or other entry that added people and was undone, or the undo of it.
       */
      revision: number;
    };
    output: Outcome & Nothing;
  };
  /**
   * Reverse a change
   */
  undo: {
    input: {
      /**
       * The history entry to reverse.
       */
      revision: number;
    };
    output: Outcome & Nothing;
  };
  /**
   * Import people from a file
   */
  import: {
    input: {
      /**
       * CSV, TSV, xlsx, LDIF or JSON; the format is told by the content.
       */
      content: string;
      /**
       * Import the valid rows even if others have errors.
       */
      skip_invalid?: boolean;
      /**
       * Confirms what another system's role becomes, as OLD=NEW; NEW may be "member" for nothing.
       */
      map_role?: {
        [k: string]: string;
      };
      /**
       * Says what a column holds, as HEADER=FIELD; FIELD may be "ignore".
       */
      map_column?: {
        [k: string]: string;
      };
      /**
       * The file's encoding, such as windows-1252, where it cannot be told.
       */
      encoding?: string | null;
      /**
       * Names a file that is imported again and again, so that it can take back what it gave.
       */
      source?: string | null;
      /**
       * The file has everyone: those whom its source gave and it no longer lists become inactive.
       */
      whole_list?: boolean;
      /**
       * Go on even if that takes access from many people, or empties a group.
       */
      over_limit?: boolean;
      /**
       * The external id of a row whose doubtful match is the same person.
       */
      same_person?: string[];
      /**
       * The external id of a row whose doubtful match is someone else, who gives up the address.
       */
      someone_else?: string[];
    };
    output: Outcome & Imported;
  };
  /**
   * Write people, the access grid, or access as code, as a file
   */
  export: {
    input: {
      /**
       * TOML gives permissions, roles, projects, groups and grants, for "apply".
       */
      format: 'csv' | 'xlsx' | 'json' | 'toml';
      /**
       * People unless given.
       */
      table?: 'people' | 'access' | null;
      /**
       * Words to find in the name, address or username, whatever their case and accents.
       */
      search?: string | null;
      /**
       * Deleted people appear only when this asks for them.
       */
      status?: 'active' | 'pending' | 'suspended' | 'inactive' | 'deleted' | null;
      /**
       * Holders of this role: directly, through a group, or by inheritance.
       */
      role?: string | null;
      /**
       * People with a role on this project.
       */
      project?: string | null;
      /**
       * People in this group, at any depth.
       */
      group?: string | null;
      /**
       * `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
       * the suspended and the inactive.
       */
      segment?: 'members' | 'project_admins' | 'admins' | 'pending' | 'blocked' | null;
      sort?:
        | 'joined'
        | 'name'
        | 'email'
        | 'username'
        | 'role'
        | 'status'
        | 'last_sign_in'
        | 'projects'
        | null;
      /**
       * Sorts by this field instead: phone, external_id, groups, or a custom field.
       */
      sort_field?: string | null;
      descending?: boolean | null;
    };
    output: File;
  };
  /**
   * Make permissions, roles, projects, groups and grants match a TOML file
   */
  apply: {
    input: {
      /**
       * Permissions, roles, projects, groups and grants, in TOML.
       */
      content: string;
      /**
       * What errors call the file.
       */
      file_name?: string | null;
      /**
       * Also remove what the file does not have, of the kinds that it has. Permissions and roles count as one kind.
       */
      prune?: boolean;
    };
    output: Outcome & Nothing;
  };
  /**
   * Write the whole install as one file
   */
  backup: {
    input: {
      /**
       * Encrypts the backup with age. Only then does it carry the install key.
       */
      passphrase?: string | null;
    };
    output: Taken;
  };
  /**
   * List the automatic backups
   */
  'backups list': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: KeptBackupPage;
  };
  /**
   * Delete the automatic backups and make a new one, so that none holds erased data
   */
  'backups replace': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Replaced;
  };
  /**
   * Replace the whole install by a backup
   */
  restore: {
    input: {
      /**
       * The backup file.
       */
      content?: string | null;
      /**
       * Or the name of an automatic backup, as "backups list" gives it.
       */
      automatic?: string | null;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      passphrase?: string | null;
    };
    output: Restored;
  };
  /**
   * List the named files, SCIM clients and SSO providers that have given anything
   */
  'source list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: SourceViewPage;
  };
  /**
   * Remove a source, with the roles and places in groups that it gave
   */
  'source delete': {
    input: {
      /**
       * The source's name or id.
       */
      source: string;
      /**
       * Keep the roles and places in groups that it gave, as given by hand.
       */
      keep_access?: boolean;
    };
    output: Outcome & Nothing;
  };
  /**
   * List who is who at the sources
   */
  'link list': {
    input: {
      /**
       * Only those of this source.
       */
      source?: string | null;
      /**
       * Only those of this person.
       */
      who?: string | null;
      /**
       * Words to find in the person's name or the source's id for them.
       */
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: LinkPage;
  };
  /**
   * Say by which id a source knows a person
   */
  'link add': {
    input: {
      /**
       * The source's name or id, or the slug of an SSO provider.
       */
      source: string;
      who: string;
      /**
       * The source's own id for them, which replaces any other that it had. For SSO, the subject.
       */
      external_id: string;
    };
    output: Outcome & Link;
  };
  /**
   * Make a source forget a person, with the access that it gave them
   */
  'link remove': {
    input: {
      /**
       * The source's name or id.
       */
      source: string;
      who: string;
      /**
       * Keep the roles and places in groups that the source gave them, as given by hand.
       */
      keep_access?: boolean;
    };
    output: Outcome & Nothing;
  };
  /**
   * List the doubtful matches that wait for an admin
   */
  'question list': {
    input: {
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: QuestionPage;
  };
  /**
   * Say whether a doubtful match is the same person or someone else
   */
  'question answer': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      /**
       * The same person takes the source's id. Someone else gets a new account, and the person gives
       * up the address, username or id that they shared.
       */
      answer: 'same_person' | 'someone_else';
    };
    output: Outcome & Person;
  };
  /**
   * Drop a question without an answer
   */
  'question dismiss': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Show this organisation
   */
  'org show': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Organisation;
  };
  /**
   * Change this organisation's settings
   */
  'org update': {
    input: {
      name?: string | null;
      /**
       * What the screens call a project.
       */
      project_word?: 'project' | 'site' | 'environment' | null;
      /**
       * Admins can do nothing until they have set up two-factor sign-in.
       */
      admins_need_two_factor?: boolean | null;
      /**
       * An IANA name, such as Europe/Oslo. Bare dates are read in it, and history is told in it.
       */
      time_zone?: string | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Organisation;
  };
  /**
   * Transfer ownership
   */
  'org transfer': {
    input: {
      /**
       * An e-mail address, username, id or external id.
       */
      who: string;
    };
    output: Outcome & Organisation;
  };
  /**
   * List all organisations
   */
  'org list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: OrganisationPage;
  };
  /**
   * Create an organisation
   */
  'org create': {
    input: {
      slug: string;
      /**
       * An account, or the e-mail address of a new one, which then needs an invitation.
       */
      owner: string;
      name?: string | null;
      /**
       * Upper limits; null means none.
       */
      quotas?: {
        people?: number | null;
        projects?: number | null;
        keys?: number | null;
      } | null;
    };
    output: Outcome & Organisation;
  };
  /**
   * Suspend an organisation
   */
  'org suspend': {
    input: {
      /**
       * The organisation's slug or id.
       */
      organisation: string;
    };
    output: Outcome & Organisation;
  };
  /**
   * Lift an organisation's suspension
   */
  'org activate': {
    input: {
      /**
       * The organisation's slug or id.
       */
      organisation: string;
    };
    output: Outcome & Organisation;
  };
  /**
   * Replace an organisation's quotas
   */
  'org quotas': {
    /**
     * A quota that is left out is lifted.
     */
    input: {
      organisation: string;
      people?: number | null;
      projects?: number | null;
      keys?: number | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Organisation;
  };
  /**
   * List the accounts of all organisations
   */
  'account list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: AccountPage;
  };
  /**
   * Suspend an account everywhere, or set its superadmin flag
   */
  'account update': {
    input: {
      who: string;
      /**
       * Blocks, or lets in again, in every organisation at once.
       */
      suspended?: boolean | null;
      superadmin?: boolean | null;
    };
    output: Outcome & Account;
  };
  /**
   * Add an account to an organisation
   */
  'account join': {
    input: {
      who: string;
      organisation: string;
    };
    output: Outcome & Account;
  };
  /**
   * Show the install's settings
   */
  'settings show': {
    /**
     * The input or output of an operation that has none.
     */
    input: Record<string, never>;
    output: Settings;
  };
  /**
   * Change the public URL, mail, sign-up or the webhook allowance
   */
  'settings update': {
    /**
     * What is left out stays as it is.
     */
    input: {
      /**
       * Where people reach the server; links in mail are built from it. Empty for none.
       */
      public_url?: string | null;
      /**
       * The organisation that anyone may sign up to. Empty turns sign-up off.
       */
      sign_up?: string | null;
      /**
       * The SMTP server. An empty host turns mail off.
       */
      mail?: {
        host: string;
        port: number;
        /**
         * `none` is accepted only for a relay on this machine.
         */
        security?: 'starttls' | 'tls' | 'none';
        username?: string | null;
        /**
         * The sender's address.
         */
        from: string;
      } | null;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      mail_password?: string | null;
      /**
       * Lets webhooks go to loopback, private and link-local addresses.
       */
      private_webhook_targets?: boolean | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Settings;
  };
  /**
   * Send a test mail
   */
  'mail test': {
    input: {
      /**
       * The address to send to.
       */
      to: string;
    };
    output: Tested;
  };
  /**
   * List mail that is waiting, sent or failed
   */
  'mail list': {
    input: {
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: DeliveryPage;
  };
  /**
   * List the SSO providers
   */
  'provider list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: ProviderPage;
  };
  /**
   * Add or change an SSO provider
   */
  'provider save': {
    /**
     * Adds a provider, or changes the one with this slug. What is left out stays as it is.
     */
    input: {
      slug: string;
      /**
       * Fills in the name and the issuer.
       */
      preset?: 'google' | 'microsoft' | null;
      /**
       * For the Microsoft preset: the directory (tenant) id.
       */
      microsoft_tenant?: string | null;
      /**
       * What the sign-in button says.
       */
      name?: string | null;
      issuer?: string | null;
      client_id?: string | null;
      /**
       * A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
       */
      client_secret?: string | null;
      /**
       * Scopes to ask for besides openid, email and profile.
       */
      scopes?: string[] | null;
      /**
       * The organisation that a first sign-in joins; the current one unless given.
       */
      organisation?: string | null;
      /**
       * Verified addresses in these domains are active at once.
       */
      activate_domains?: string[] | null;
      /**
       * The claim that lists a person's groups: "groups" unless given.
       */
      groups_claim?: string | null;
      mappings?:
        | {
            group: string;
            role: string;
            /**
             * Null for the whole organisation.
             */
            project?: string | null;
          }[]
        | null;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & Provider;
  };
  /**
   * Remove an SSO provider
   */
  'provider delete': {
    input: {
      provider: string;
      /**
       * Keep the roles that it gave, as given by hand.
       */
      keep_access?: boolean;
    };
    output: Outcome & Nothing;
  };
  /**
   * List webhooks
   */
  'webhook list': {
    input: {
      search?: string | null;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: WebhookPage;
  };
  /**
   * Add a webhook; its secret is shown once
   */
  'webhook create': {
    /**
     * What is left out stays as it is.
     */
    input: {
      url: string;
      description?: string | null;
      /**
       * What it hears of: everything unless given.
       */
      topics?: ('people' | 'access' | 'requests')[] | null;
      /**
       * Changes made while it is paused are not sent.
       */
      paused?: boolean | null;
    };
    output: Outcome & SavedWebhook;
  };
  /**
   * Change or pause a webhook, or replace its secret
   */
  'webhook update': {
    /**
     * What is left out stays as it is.
     */
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      url?: string | null;
      description?: string | null;
      /**
       * What it hears of: everything unless given.
       */
      topics?: ('people' | 'access' | 'requests')[] | null;
      /**
       * Changes made while it is paused are not sent.
       */
      paused?: boolean | null;
      /**
       * Replaces the signing secret.
       */
      new_secret?: boolean;
      /**
       * The version that was read; the edit is refused if there is a newer one.
       */
      version?: number | null;
    };
    output: Outcome & SavedWebhook;
  };
  /**
   * Remove a webhook
   */
  'webhook delete': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Outcome & Nothing;
  };
  /**
   * Show a webhook's delivery log
   */
  'webhook deliveries': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
      /**
       * Items per page: 50 unless given, 1,000 at most.
       */
      limit?: number | null;
      cursor?: string | null;
    };
    output: DeliveryPage;
  };
  /**
   * Try a mail or webhook delivery again now
   */
  'delivery retry': {
    input: {
      /**
       * A version 7 UUID: ids sort in the order in which their records were made.
       */
      id: string;
    };
    output: Nothing;
  };
}
/**
 * What a sign-in screen needs to know.
 *
 */
export interface Info {
  /**
   * Always "rolebook".
   */
  product: string;
  version: string;
  api_version: number;
  /**
   * False until someone has run "rolebook init".
   */
  initialised: boolean;
  sign_up: boolean;
  /**
   * Password resets can be sent by mail.
   */
  mail: boolean;
  providers: ProviderButton[];
}
export interface ProviderButton {
  slug: string;
  name: string;
}
export interface SignedIn {
  token: string;
  expires_at: string;
}
/**
 * The input or output of an operation that has none.
 *
 */
export type Nothing = Record<never, never>;
export interface Strength {
  /**
   * From 0 to 4.
   */
  score: number;
  acceptable: boolean;
  /**
   * Why it is not acceptable.
   */
  advice: string | null;
}
export interface CodeInfo {
  purpose: Purpose;
  /**
   * The address or username that it is for.
   */
  login: string | null;
  name: string | null;
  organisation: string | null;
  /**
   * The invitation is to an account that exists, which accepts it while signed in.
   */
  existing_account: boolean;
}
/**
 * What every changing operation says of its change.
 *
 */
export interface Outcome {
  /**
   * The history entry that this made; null for a dry run, and if nothing changed.
   */
  revision: number | null;
  dry_run: boolean;
  summary: string;
  warnings: string[];
  effect: Effect;
  /**
   * The first 50 of `change_count`.
   */
  changes: ChangeLine[];
  change_count: number;
  undo: Action;
}
/**
 * Who gains and loses which permissions where, net of what they hold another way.
 *
 */
export interface Effect {
  /**
   * How many people and bots gain or lose anything.
   */
  people: number;
  /**
   * Losses first, then the lines that concern most people; 200 at most.
   */
  lines: EffectLine[];
  /**
   * How many further lines there are.
   */
  more: number;
}
export interface EffectLine {
  /**
   * False for a loss.
   */
  gains: boolean;
  /**
   * Null if it takes effect at once. A gain that lies ahead comes with a
   * start date, or is access that would otherwise have ended then.
   */
  from: string | null;
  sentence: string;
  count: number;
  /**
   * The first ten.
   */
  who: Ref[];
  /**
   * Null for the whole organisation.
   */
  project: Ref | null;
  /**
   * Projects on which an organisation-wide gain or loss makes no difference.
   */
  except: Ref[];
  permissions: string[];
  /**
   * Those of `permissions` that are gained or lost only for some records or fields.
   */
  partial: string[];
}
/**
 * Something by its id and the name that this viewer may see.
 *
 */
export interface Ref {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
}
/**
 * One change, in words.
 *
 */
export interface ChangeLine {
  deed: Deed;
  sentence: string;
  /**
   * The person, group, bot, project or role that it is about.
   */
  subject_id: string;
  fields: FieldLine[];
}
export interface FieldLine {
  field: string;
  before: string | null;
  after: string | null;
}
/**
 * Whether an action is open to the caller, and if not, why.
 *
 */
export interface Action {
  allowed: boolean;
  reason: string | null;
}
export interface Redeemed {
  /**
   * What to sign in with.
   */
  login: string;
}
export interface Started {
  /**
   * Send the browser here.
   */
  url: string;
  /**
   * Keep this, and give it to "sso finish". It ties the answer to whoever asked.
   */
  binding: string;
}
/**
 * Who is calling, and what is open to them.
 *
 */
export interface Me {
  /**
   * Null for the system.
   */
  id: string | null;
  label: string;
  email: string | null;
  username: string | null;
  name: string | null;
  phone: string | null;
  superadmin: boolean;
  has_password: boolean;
  two_factor: boolean;
  /**
   * The organisation requires two-factor sign-in of them; until it is set up, only their own account is open.
   */
  owes_two_factor: boolean;
  /**
   * The one that this request is about, if any.
   */
  organisation: MyOrganisation | null;
  organisations: MyOrganisation[];
  /**
   * Rolebook's own permissions that they hold somewhere in `organisation`.
   */
  permissions: string[];
  /**
   * They may submit expense requests.
   */
  can_request: boolean;
  /**
   * How many requests wait for their decision.
   */
  requests_waiting: number;
  /**
   * How many open reviews name them as a reviewer.
   */
  reviews_waiting: number;
  /**
   * Open invitations to other organisations.
   */
  invitations: InvitationToMe[];
  revision: number;
}
export interface MyOrganisation {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  slug: string;
  name: string;
  project_word: ProjectWord;
  /**
   * The IANA name of the zone in which bare dates are read.
   */
  time_zone: string;
  suspended: boolean;
  role: RoleRef;
}
export interface RoleRef {
  slug: string;
  name: string;
}
export interface InvitationToMe {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  organisation: string;
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  organisation_id: string;
  expires_at: string;
}
export interface DevicePage {
  items: Device[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Device {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * How the browser or app described itself.
   */
  device: string;
  source: string;
  created_at: string;
  last_used_at: string;
  /**
   * It is the one that is asking.
   */
  current: boolean;
}
/**
 * Everything here is public once `published` is set.
 *
 */
export interface ProfileForm {
  published: boolean;
  public_name: string | null;
  location: string | null;
  bio: string | null;
  links: string[];
  /**
   * A PNG or JPEG of up to 150 kB, as a `data:` URL.
   */
  avatar: string | null;
}
export interface Enrolment {
  /**
   * For typing into an authenticator app.
   */
  secret: string;
  /**
   * The otpauth URL.
   */
  link: string;
  /**
   * The same as a QR code: an SVG image as a `data:` URL.
   */
  qr_code: string;
}
export interface RecoveryCodes {
  /**
   * Shown once. Each signs in once in place of a code from the app.
   */
  recovery_codes: string[] | null;
}
/**
 * Null where the caller may not see that kind of thing.
 *
 */
export interface Overview {
  people: PeopleCounts | null;
  projects: number;
  groups: number | null;
  custom_roles: number | null;
  findings: Finding[];
  /**
   * The last 26 weeks, oldest first; empty for those who may not read history.
   */
  weeks: Week[];
}
/**
 * How many people there are, whatever the filter. Deleted people count only under `deleted`.
 *
 */
export interface PeopleCounts {
  all: number;
  members: number;
  project_admins: number;
  admins: number;
  pending: number;
  blocked: number;
  deleted: number;
}
export interface Finding {
  kind: FindingKind;
  sentence: string;
  remedy: string;
  count: number;
  /**
   * Up to 1,000 of those concerned: keys for `unused_keys`, projects for `stale_grants`, holders for
   * `grants_ending`, groups for `lookalike_groups`, otherwise people.
   */
  subjects: Ref[];
}
export interface Week {
  start: string;
  /**
   * History entries.
   */
  changes: number;
}
/**
 * The first few matches of each kind.
 *
 */
export interface Found {
  /**
   * For a project's admin, also a stranger whose whole address or username was typed.
   */
  people: HolderView[];
  groups: HolderView[];
  bots: HolderView[];
  projects: Ref[];
  roles: RoleRef[];
}
/**
 * A person, group or bot with a role.
 *
 */
export interface HolderView {
  kind: HolderKind;
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  email: string | null;
  /**
   * Null for a group.
   */
  status: Status | null;
}
export interface PeopleList {
  items: Person[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
  counts: PeopleCounts;
}
/**
 * A person within one organisation. A hidden field is null, and named in `hidden_fields`.
 *
 */
export interface Person {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * What to call them: the name, else the address, else the username.
   */
  label: string;
  email: string | null;
  username: string | null;
  name: string | null;
  phone: string | null;
  external_id: string | null;
  status: Status;
  superadmin: boolean;
  fields: {
    [k: string]: string;
  };
  /**
   * Every group that they are in, at any depth.
   */
  groups: string[];
  role: RoleRef;
  /**
   * They hold a role on the whole organisation.
   */
  all_projects: boolean;
  /**
   * The first few of `project_count`.
   */
  projects: Ref[];
  project_count: number;
  is_you: boolean;
  has_password: boolean;
  two_factor: boolean;
  joined_at: string;
  last_sign_in_at: string | null;
  /**
   * Their start date, while it lies ahead. Until then they are pending.
   */
  starts_at: string | null;
  /**
   * When a scheduled offboarding takes effect.
   */
  leaves_at: string | null;
  deleted_at: string | null;
  erased: boolean;
  hidden_fields: string[];
  /**
   * Send this with an edit, to be told if someone else got there first.
   */
  version: number;
}
/**
 * A person within one organisation. A hidden field is null, and named in `hidden_fields`.
 *
 */
export interface PersonDetail {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * What to call them: the name, else the address, else the username.
   */
  label: string;
  email: string | null;
  username: string | null;
  name: string | null;
  phone: string | null;
  external_id: string | null;
  status: Status;
  superadmin: boolean;
  fields: {
    [k: string]: string;
  };
  /**
   * Every group that they are in, at any depth.
   */
  groups: string[];
  role: RoleRef;
  /**
   * They hold a role on the whole organisation.
   */
  all_projects: boolean;
  /**
   * The first few of `project_count`.
   */
  projects: Ref[];
  project_count: number;
  is_you: boolean;
  has_password: boolean;
  two_factor: boolean;
  joined_at: string;
  last_sign_in_at: string | null;
  /**
   * Their start date, while it lies ahead. Until then they are pending.
   */
  starts_at: string | null;
  /**
   * When a scheduled offboarding takes effect.
   */
  leaves_at: string | null;
  deleted_at: string | null;
  erased: boolean;
  hidden_fields: string[];
  /**
   * Send this with an edit, to be told if someone else got there first.
   */
  version: number;
  /**
   * Every role on record, with where it comes from.
   */
  access: Holding[];
  /**
   * The groups that they are directly in.
   */
  member_of: Ref[];
  /**
   * Every group that they are in, with who put them there.
   */
  group_places: GroupPlace[];
  /**
   * The source of each field, and of `status`, whose value was not given by hand.
   */
  field_sources: {
    [k: string]: SourceRef;
  };
  owned_projects: Ref[];
  actions: PersonActions;
}
/**
 * A role that someone holds, where, and how.
 *
 */
export interface Holding {
  role: RoleRef;
  /**
   * Null for the whole organisation.
   */
  project: Ref | null;
  origin: Origin;
  /**
   * The group that it comes through.
   */
  group: Ref | null;
  source: Source | null;
  /**
   * Null if an admin gave it.
   */
  given_by: SourceRef | null;
  until: string | null;
  reason: string | null;
  state: GrantState;
  remove: Action;
}
/**
 * A named file, a SCIM client or an SSO provider.
 *
 */
export interface SourceRef {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  kind: SourceKind;
}
/**
 * One group that a person is in, and how.
 *
 */
export interface GroupPlace {
  group: Ref;
  /**
   * The subgroup by way of which they are in it; null if they are in it directly.
   */
  through: Ref | null;
  by_hand: boolean;
  by_rule: boolean;
  sources: SourceRef[];
}
export interface PersonActions {
  edit: Action;
  credentials: Action;
  change_access: Action;
  suspend: Action;
  activate: Action;
  deactivate: Action;
  set_start: Action;
  offboard: Action;
  delete: Action;
  restore: Action;
  erase: Action;
  promote: Action;
  demote: Action;
  transfer_ownership: Action;
}
/**
 * A person within one organisation. A hidden field is null, and named in `hidden_fields`.
 *
 */
export interface CreatedPerson {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * What to call them: the name, else the address, else the username.
   */
  label: string;
  email: string | null;
  username: string | null;
  name: string | null;
  phone: string | null;
  external_id: string | null;
  status: Status;
  superadmin: boolean;
  fields: {
    [k: string]: string;
  };
  /**
   * Every group that they are in, at any depth.
   */
  groups: string[];
  role: RoleRef;
  /**
   * They hold a role on the whole organisation.
   */
  all_projects: boolean;
  /**
   * The first few of `project_count`.
   */
  projects: Ref[];
  project_count: number;
  is_you: boolean;
  has_password: boolean;
  two_factor: boolean;
  joined_at: string;
  last_sign_in_at: string | null;
  /**
   * Their start date, while it lies ahead. Until then they are pending.
   */
  starts_at: string | null;
  /**
   * When a scheduled offboarding takes effect.
   */
  leaves_at: string | null;
  deleted_at: string | null;
  erased: boolean;
  hidden_fields: string[];
  /**
   * Send this with an edit, to be told if someone else got there first.
   */
  version: number;
  /**
   * Shown once. The sign-in screen takes it under "I have a code".
   */
  token: string | null;
  link: string | null;
  /**
   * It also went out by mail.
   */
  mailed: boolean;
}
export interface Selected {
  /**
   * How many people the selection came to.
   */
  selected: number;
}
/**
 * A code and, if the install has a public URL, its link. Both are null in a dry run and in a repeated reply.
 *
 */
export interface Handout {
  /**
   * Shown once. The sign-in screen takes it under "I have a code".
   */
  token: string | null;
  link: string | null;
  /**
   * It also went out by mail.
   */
  mailed: boolean;
}
/**
 * All that a person holds and owns.
 *
 */
export interface Inventory {
  person: Ref;
  /**
   * These stay on record and allow nothing while the person is inactive.
   */
  access: Holding[];
  groups: Ref[];
  /**
   * These go to the successor.
   */
  owned_projects: Ref[];
  /**
   * These are revoked.
   */
  keys: Key[];
  /**
   * Their pending requests, which are cancelled.
   */
  requests: number;
  /**
   * Open invitations to and from them, which are revoked.
   */
  invitations: number;
}
export interface Key {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  /**
   * The key's first characters.
   */
  prefix: string;
  holder: Ref;
  /**
   * The role that it is capped to.
   */
  role: RoleRef | null;
  state: KeyState;
  created_at: string;
  expires_at: string | null;
  last_used_at: string | null;
}
/**
 * All that a person holds and owns.
 *
 */
export interface Receipt {
  person: Ref;
  /**
   * These stay on record and allow nothing while the person is inactive.
   */
  access: Holding[];
  groups: Ref[];
  /**
   * These go to the successor.
   */
  owned_projects: Ref[];
  /**
   * These are revoked.
   */
  keys: Key[];
  /**
   * Their pending requests, which are cancelled.
   */
  requests: number;
  /**
   * Open invitations to and from them, which are revoked.
   */
  invitations: number;
  successor: Ref | null;
  effective_at: string;
  scheduled: boolean;
}
export interface FieldNames {
  built_in: string[];
  /**
   * The custom fields in use among the people whom the caller sees.
   */
  custom: string[];
}
export interface InvitationPage {
  items: Invitation[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Invitation {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * Null until an account of another organisation has accepted.
   */
  person_id: string | null;
  /**
   * Whom it is to.
   */
  label: string;
  email: string | null;
  /**
   * The account belongs to another organisation, and joins by accepting while signed in.
   */
  existing_account: boolean;
  /**
   * The roles that it carries.
   */
  access: InvitedRole[];
  state: InvitationState;
  /**
   * Why it is void.
   */
  void_because: string | null;
  invited_by: string | null;
  created_at: string;
  expires_at: string;
  revoke: Action;
}
export interface InvitedRole {
  role: RoleRef;
  /**
   * Null for the whole organisation.
   */
  project: Ref | null;
  until: string | null;
}
export interface Invited {
  invitations: Issued[];
}
/**
 * A code and, if the install has a public URL, its link. Both are null in a dry run and in a repeated reply.
 *
 */
export interface Issued {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * Null until an account of another organisation has accepted.
   */
  person_id: string | null;
  /**
   * Whom it is to.
   */
  label: string;
  email: string | null;
  /**
   * The account belongs to another organisation, and joins by accepting while signed in.
   */
  existing_account: boolean;
  /**
   * The roles that it carries.
   */
  access: InvitedRole[];
  state: InvitationState;
  /**
   * Why it is void.
   */
  void_because: string | null;
  invited_by: string | null;
  created_at: string;
  expires_at: string;
  revoke: Action;
  /**
   * Shown once. The sign-in screen takes it under "I have a code".
   */
  token: string | null;
  link: string | null;
  /**
   * It also went out by mail.
   */
  mailed: boolean;
}
/**
 * If someone else may know the account's password, joining ends it, and this has a code for choosing a new one.
 *
 */
export interface Accepted {
  password_ended: boolean;
  /**
   * Shown once. The sign-in screen takes it under "I have a code".
   */
  token: string | null;
  link: string | null;
  /**
   * It also went out by mail.
   */
  mailed: boolean;
}
export interface GroupPage {
  items: Group[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Group {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  description: string | null;
  /**
   * The people in it, at any depth, whom the caller may see.
   */
  member_count: number;
  /**
   * With any, it is a rule group: its members are those who meet all of them.
   */
  where: Condition[];
  /**
   * The source that made it; null if an admin did.
   */
  given_by: SourceRef | null;
  /**
   * The groups directly in it.
   */
  subgroups: Ref[];
  /**
   * The groups that it is directly in.
   */
  member_of: Ref[];
  /**
   * The roles that its members hold through it.
   */
  access: Holding[];
  created_at: string;
  version: number;
  manage: Action;
}
export interface Condition {
  field: string;
  op: Operator;
  /**
   * A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
   */
  value: string | number | boolean | unknown[];
}
export interface GroupMemberPage {
  items: GroupMember[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
/**
 * Who has put a person or a group in a group. They stay until all have withdrawn it.
 *
 */
export interface GroupMember {
  member: HolderView;
  by_hand: boolean;
  by_rule: boolean;
  sources: SourceRef[];
}
export interface PersonPage {
  items: Person[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface ProjectPage {
  items: Project[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Project {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  slug: string;
  name: string;
  owner: Ref;
  archived: boolean;
  /**
   * The role that everyone who joins the organisation receives here.
   */
  default_role: RoleRef | null;
  /**
   * People with a role of this project's own; null if the caller may not see them.
   */
  member_count: number | null;
  created_at: string;
  version: number;
  edit: Action;
  manage_members: Action;
  delete: Action;
}
export interface ProjectMemberPage {
  items: ProjectMember[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface ProjectMember {
  holder: HolderView;
  access: Holding[];
}
export interface RoleOptions {
  items: RoleOption[];
}
/**
 * A role as the access form offers it.
 *
 */
export interface RoleOption {
  slug: string;
  name: string;
  description: string | null;
  /**
   * It reaches every project, so none can be picked.
   */
  organisation_wide: boolean;
  give: Action;
  give_everywhere: Action;
}
export interface GridRowPage {
  items: GridRow[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
/**
 * One row of the people × projects grid.
 *
 */
export interface GridRow {
  person: Person;
  /**
   * The roles in force; one without a project spans the row.
   */
  access: Holding[];
}
export interface Comparison {
  left: Ref;
  right: Ref;
  /**
   * The whole organisation first, then each project on which either has a role.
   */
  places: ComparedPlace[];
}
export interface ComparedPlace {
  project: Ref | null;
  left: Holding[];
  right: Holding[];
  /**
   * Permissions that the roles of only one of them allow here.
   */
  only_left: string[];
  only_right: string[];
}
export interface AblePage {
  items: Able[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Able {
  holder: HolderView;
  how: string[];
  /**
   * They may do it only on records that match a filter.
   */
  conditional: boolean;
}
/**
 * What an application adds to its own list query. A record is allowed if it meets all conditions of any one clause.
 *
 */
export interface ResolvedFilter {
  /**
   * Every record is allowed.
   */
  all: boolean;
  /**
   * Empty if no record is allowed.
   */
  any_of: Clause[];
}
export interface Clause {
  /**
   * With the person's values in place of placeholders.
   */
  all_of: ResolvedCondition[];
  /**
   * A field is hidden on a record if every clause that the record meets hides it.
   */
  hidden_fields: string[];
}
export interface ResolvedCondition {
  field: string;
  op: Operator;
  value: unknown;
  /**
   * It compares addresses or usernames.
   */
  ignore_case: boolean;
}
export interface Decision {
  allowed: boolean;
  /**
   * Every way in which it is allowed or, for a denial, what stands in the way, nearest first.
   */
  reasons: string[];
  hidden_fields: string[];
  /**
   * The same as paths, to be drawn.
   */
  paths: Path[];
  /**
   * Placeholders that have no value for this person.
   */
  unresolved: string[];
}
/**
 * Person → group → role → inherited role → permission.
 *
 */
export interface Path {
  steps: Step[];
  /**
   * "on Berlin", or "on the whole organisation".
   */
  place: string;
  until: string | null;
  /**
   * The rule's conditions, in words.
   */
  conditions: string[];
  hides: string[];
  /**
   * Why this path allows nothing; null if it allows.
   */
  obstacle: string | null;
}
export interface Step {
  kind: StepKind;
  name: string;
}
export interface RolePage {
  items: Role[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Role {
  slug: string;
  name: string;
  description: string | null;
  notification_email: string | null;
  inherits: string[];
  rules: Rule[];
  may_assign: string[];
  can_request: boolean;
  can_approve: boolean;
  approver_for: string[];
  built_in: boolean;
  /**
   * The rules that it has by inheritance.
   */
  inherited: InheritedRule[];
  /**
   * People who hold it directly, through a group or by inheritance.
   */
  holder_count: number;
  /**
   * What its author should know, such as a filter on a field that people can edit.
   */
  cautions: string[];
  version: number;
  edit: Action;
  delete: Action;
  copy: Action;
}
/**
 * Allows permissions, optionally only on matching records, optionally with fields hidden.
 *
 */
export interface Rule {
  allow: string[];
  /**
   * All of these must hold.
   */
  where: Condition[];
  hide: string[];
}
export interface InheritedRule {
  from: RoleRef;
  rule: Rule;
}
export interface RoleHolderPage {
  items: RoleHolder[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface RoleHolder {
  holder: HolderView;
  /**
   * Each way in which they hold it, in words.
   */
  how: string[];
  /**
   * The same, in parts. A role other than the one asked about inherits it.
   */
  access: Holding[];
}
export interface PermissionPage {
  items: Permission[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Permission {
  name: string;
  /**
   * The part before the colon, with its application's prefix.
   */
  resource: string;
  action: string;
  description: string | null;
  level: Level | null;
  /**
   * One of Rolebook's own, which cannot be changed.
   */
  built_in: boolean;
  /**
   * It belongs to account admins and above; no custom role can carry it.
   */
  reserved: boolean;
  version: number;
}
export interface BotPage {
  items: Bot[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Bot {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  description: string | null;
  status: Status;
  access: Holding[];
  /**
   * Keys that are neither revoked nor expired.
   */
  key_count: number;
  created_at: string;
  version: number;
  edit: Action;
  manage_keys: Action;
  change_status: Action;
}
export interface KeyPage {
  items: Key[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface CreatedKey {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  /**
   * The key's first characters.
   */
  prefix: string;
  holder: Ref;
  /**
   * The role that it is capped to.
   */
  role: RoleRef | null;
  state: KeyState;
  created_at: string;
  expires_at: string | null;
  last_used_at: string | null;
  /**
   * Shown once; null in a dry run and in a repeated reply.
   */
  token: string | null;
}
export interface RequestPage {
  items: Request[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Request {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  kind: RequestKind;
  state: RequestState;
  /**
   * What is asked for, in words.
   */
  subject: string;
  requester: Ref;
  /**
   * The application or admin who filed it on the requester's behalf.
   */
  submitted_by: Ref | null;
  project: Ref | null;
  role: RoleRef | null;
  until: string | null;
  reason: string | null;
  title: string | null;
  amount: string | null;
  currency: string | null;
  reference: string | null;
  created_at: string;
  closed_by: Ref | null;
  closed_at: string | null;
  comments: Comment[];
  decide: Action;
  withdraw: Action;
}
export interface Comment {
  author: Ref;
  text: string;
  created_at: string;
}
export interface ReviewPage {
  items: Review[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Review {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  organisation: string;
  /**
   * Which grants it covers, in words.
   */
  scope: string;
  reviewers: Ref[];
  created_by: Ref | null;
  created_at: string;
  closed_by: Ref | null;
  closed_at: string | null;
  grants: number;
  kept: number;
  revoked: number;
  /**
   * Grants that nobody has decided. Closing leaves them in place.
   */
  undecided: number;
  close: Action;
}
export interface ReviewItemPage {
  items: ReviewItem[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface ReviewItem {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  holder: Ref;
  holder_kind: HolderKind;
  role: RoleRef;
  project: Ref | null;
  until: string | null;
  /**
   * The source that gave the grant, which will give it again unless it is changed there.
   */
  given_by: SourceRef | null;
  last_sign_in_at: string | null;
  verdict: Verdict | null;
  decided_by: Ref | null;
  decided_at: string | null;
  /**
   * Whether the grant exists now.
   */
  still_held: boolean;
  decide: Action;
}
export interface HistoryEntryPage {
  items: HistoryEntry[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface HistoryEntry {
  revision: number;
  at: string;
  /**
   * Who made the change, in words.
   */
  actor: string;
  /**
   * Null for the system.
   */
  actor_id: string | null;
  /**
   * app, cli, api, scim, sso or schedule.
   */
  via: string;
  operation: string;
  summary: string;
  /**
   * Some of `change_count`: the first five in a list.
   */
  changes: ChangeLine[];
  change_count: number;
  /**
   * The entry that this one undid.
   */
  undoes: number | null;
  undone_by: number | null;
  undo: Action;
}
export interface ActivityPage {
  items: Activity[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Activity {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  at: string;
  kind: string;
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  actor_id: string | null;
  sentence: string;
  /**
   * The network address that it came from.
   */
  source: string;
}
export interface CheckpointView {
  revision: number;
  hash: string;
  /**
   * Both in one word. Keep it outside the database, and give it to "history verify" later.
   */
  checkpoint: string;
}
export interface Verified {
  ok: boolean;
  summary: string;
  revision: number;
  hash: string;
  /**
   * Both in one word. Keep it outside the database, and give it to "history verify" later.
   */
  checkpoint: string;
}
export interface File {
  file_name: string;
  /**
   * A file's bytes; base64 in JSON.
   */
  content: string;
}
/**
 * Counts are of people.
 *
 */
export interface Imported {
  created: number;
  updated: number;
  unchanged: number;
  /**
   * Those whom a whole list no longer has, and who become inactive.
   */
  left: number;
  /**
   * Rows with an error.
   */
  skipped: number;
  errors: RowMessage[];
  notices: RowMessage[];
  /**
   * The rows among `errors` that wait for an answer: `same_person` or `someone_else`.
   */
  questions: RowQuestion[];
  /**
   * Why the import needs `over_limit`, if it does.
   */
  over_limit: string | null;
  /**
   * The first 1,000 each of those who are created, who are updated, and who left.
   */
  people: PlannedRow[];
  /**
   * The ids of all who are created, for inviting them.
   *
   * Items: A version 7 UUID: ids sort in the order in which their records were made.
   */
  created_ids: string[];
  groups_created: string[];
  projects_created: string[];
  /**
   * Roles of another system. None gives anything until it is mapped.
   */
  foreign_roles: ForeignRole[];
  format: string;
  columns: ColumnMapping[];
  /**
   * The rows with an error, as a CSV file to mend.
   */
  failed_rows: File | null;
}
export interface RowMessage {
  /**
   * The row as a spreadsheet numbers it; 0 if it concerns the whole file.
   */
  row: number;
  message: string;
}
/**
 * Someone of whom a source spoke, beside the person who they may be.
 *
 */
export interface RowQuestion {
  row: number;
  /**
   * The source's id for whoever it means.
   */
  external_id: string;
  email: string | null;
  username: string | null;
  name: string | null;
  person: Ref;
  person_email: string | null;
  person_username: string | null;
  person_status: Status;
  /**
   * The id by which the source has known `person` so far.
   */
  known_as: string | null;
}
export interface PlannedRow {
  /**
   * 0 for someone who left.
   */
  row: number;
  label: string;
  email: string | null;
  outcome: RowOutcome;
  /**
   * For someone who is updated: each field, group and role that changes.
   */
  changes: FieldLine[];
}
export interface ForeignRole {
  /**
   * As the file writes it.
   */
  name: string;
  people: number;
  /**
   * The nearest built-in role; "member" means nothing more.
   */
  proposed: string;
  /**
   * The confirmed mapping, if there is one.
   */
  mapped_to: string | null;
}
export interface ColumnMapping {
  header: string;
  /**
   * What it is read as: email, username, login, name, first_name, last_name, phone, external_id, status, enabled,
   * blocked, account_control, object_class, groups, access, role, projects, role_flag, until, field:KEY, ignore, or
   * secret, which cannot be changed.
   */
  field: string;
  /**
   * Its first few values; none for a secret.
   */
  samples: string[];
}
export interface Taken {
  file_name: string;
  /**
   * A file's bytes; base64 in JSON.
   */
  content: string;
  /**
   * A dry run's file is empty.
   */
  dry_run: boolean;
  warnings: string[];
}
export interface KeptBackupPage {
  items: KeptBackup[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface KeptBackup {
  /**
   * Give this to "restore" as `automatic`.
   */
  name: string;
  path: string;
  made_at: string | null;
  bytes: number;
}
export interface Replaced {
  summary: string;
  dry_run: boolean;
  /**
   * How many automatic backups there were.
   */
  deleted: number;
}
export interface Restored {
  /**
   * The entry that records the restore; null for a dry run.
   */
  revision: number | null;
  dry_run: boolean;
  summary: string;
  made_at: string;
  returning_superadmins: Listed;
  returning_people: Listed;
  returning_passwords: Listed;
  returning_two_factor: Listed;
  returning_addresses: Listed;
  returning_keys: Listed;
  returning_bots: Listed;
  returning_invitations: Listed;
  returning_grants: Listed;
  returning_group_members: Listed;
  returning_connections: Listed;
  lost_people: Listed;
  effect: Effect;
  /**
   * Secrets that cannot be read without the install key that the backup was made with.
   */
  set_up_again: string[];
  /**
   * Where the state before the restore was saved.
   */
  previous_state: string | null;
}
export interface Listed {
  count: number;
  /**
   * The first hundred.
   */
  names: string[];
}
export interface SourceViewPage {
  items: SourceView[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface SourceView {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  name: string;
  kind: SourceKind;
  /**
   * The bot or person as whom a SCIM client signs in.
   */
  client: Ref | null;
  /**
   * How many people it is linked to.
   */
  people: number;
  /**
   * How many groups it made.
   */
  groups: number;
  /**
   * How many places in groups it gives.
   */
  group_members: number;
  grants: number;
  /**
   * The column choices that its imports remember.
   */
  map_column: {
    [k: string]: string;
  };
  /**
   * The role choices that its imports remember.
   */
  map_role: {
    [k: string]: string;
  };
  created_at: string;
}
export interface LinkPage {
  items: Link[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Link {
  person: Ref;
  source: SourceRef;
  /**
   * The source's own id for them. Null if it knows them by address or username alone.
   */
  external_id: string | null;
}
export interface QuestionPage {
  items: Question[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
/**
 * Someone of whom a source spoke, beside the person who they may be.
 *
 */
export interface Question {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * Null for a file that has no source's name.
   */
  source: SourceRef | null;
  /**
   * The source's id for whoever it means.
   */
  external_id: string;
  email: string | null;
  username: string | null;
  name: string | null;
  person: Ref;
  person_email: string | null;
  person_username: string | null;
  person_status: Status;
  /**
   * The id by which the source has known `person` so far.
   */
  known_as: string | null;
  created_at: string;
}
export interface Organisation {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  slug: string;
  name: string;
  owner: Ref;
  project_word: ProjectWord;
  admins_need_two_factor: boolean;
  /**
   * An IANA name.
   */
  time_zone: string;
  suspended: boolean;
  quotas: Quotas;
  usage: Quotas;
  created_at: string;
  version: number;
}
/**
 * Upper limits; null means none.
 *
 */
export interface Quotas {
  people: number | null;
  projects: number | null;
  keys: number | null;
}
export interface OrganisationPage {
  items: Organisation[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface AccountPage {
  items: Account[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
/**
 * An account, whatever its organisations.
 *
 */
export interface Account {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  label: string;
  email: string | null;
  username: string | null;
  status: Status;
  superadmin: boolean;
  organisations: Ref[];
  last_sign_in_at: string | null;
}
export interface Settings {
  public_url: string | null;
  /**
   * The slug of the organisation that people may sign up to; null while sign-up is off.
   */
  sign_up: string | null;
  mail: MailServer | null;
  has_mail_password: boolean;
  private_webhook_targets: boolean;
  version: number;
}
export interface MailServer {
  host: string;
  port: number;
  security: MailSecurity;
  username: string | null;
  /**
   * The sender's address.
   */
  from: string;
}
export interface Tested {
  summary: string;
}
export interface DeliveryPage {
  items: Delivery[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Delivery {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  /**
   * The recipient of a mail; null for a webhook.
   */
  to: string | null;
  /**
   * A mail's subject, or a webhook's event type.
   */
  subject: string;
  state: DeliveryState;
  attempts: number;
  /**
   * What the last attempt came to.
   */
  outcome: string | null;
  created_at: string;
  next_attempt_at: string | null;
}
export interface ProviderPage {
  items: Provider[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Provider {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  slug: string;
  name: string;
  issuer: string;
  client_id: string;
  has_client_secret: boolean;
  scopes: string[];
  organisation: string;
  activate_domains: string[];
  groups_claim: string;
  mappings: Mapping[];
  /**
   * The redirect URI to register at the provider; null without a public URL.
   */
  redirect_uri: string | null;
  version: number;
}
/**
 * Members of a provider's group hold a role.
 *
 */
export interface Mapping {
  group: string;
  role: string;
  /**
   * Null for the whole organisation.
   */
  project: string | null;
}
export interface WebhookPage {
  items: Webhook[];
  /**
   * How many items match, on all pages together.
   */
  total: number;
  /**
   * Pass as `cursor` to get the next page; null on the last one.
   */
  next: string | null;
}
export interface Webhook {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  url: string;
  description: string | null;
  topics: Topic[];
  paused: boolean;
  version: number;
}
export interface SavedWebhook {
  /**
   * A version 7 UUID: ids sort in the order in which their records were made.
   */
  id: string;
  url: string;
  description: string | null;
  topics: Topic[];
  paused: boolean;
  version: number;
  /**
   * The signing secret, shown once when it is made.
   */
  secret: string | null;
}
export interface ShellState {
  version: string;
  connections: SavedConnection[];
  /**
   * Null on the first screen.
   */
  current: OpenConnection | null;
  /**
   * Where a new directory goes; null if a file is there already.
   */
  new_directory_path: string | null;
  log_folder: string | null;
  check_for_updates: boolean;
  update_feed: string | null;
}
export interface SavedConnection {
  /**
   * A file's path or a server's address; it tells connections apart.
   */
  location: string;
  kind: ConnectionKind;
  /**
   * The organisation's name, once someone has signed in.
   */
  name: string;
  /**
   * The organisation that was open last.
   */
  organisation: string | null;
  /**
   * A private authority's certificate, in PEM.
   */
  ca_certificate: string | null;
  /**
   * The keyring holds a sign-in for it. Otherwise it is not asked, and so never prompts.
   */
  remembered: boolean;
}
export interface OpenConnection {
  /**
   * A file's path or a server's address; it tells connections apart.
   */
  location: string;
  kind: ConnectionKind;
  /**
   * The organisation's name, once someone has signed in.
   */
  name: string;
  /**
   * The organisation that was open last.
   */
  organisation: string | null;
  /**
   * A private authority's certificate, in PEM.
   */
  ca_certificate: string | null;
  /**
   * The keyring holds a sign-in for it. Otherwise it is not asked, and so never prompts.
   */
  remembered: boolean;
  signed_in: boolean;
  /**
   * Why it could not be opened; `switch` tries again.
   */
  problem: Problem | null;
  /**
   * Something to tell the user: their sign-in has ended, or there is no keyring to remember it.
   */
  notice: string | null;
  /**
   * History no longer holds the checkpoint that the keyring has of it.
   */
  history_warning: string | null;
  /**
   * In the demo: the roles that it can be seen as, and the one that it is.
   */
  personas: string[];
  persona: string | null;
}
/**
 * A failure with a message for people. Further members depend on the code.
 *
 */
export interface Problem {
  code: Code;
  message: string;
  /**
   * The input field at fault.
   */
  field?: string | null;
  [k: string]: unknown;
}
export interface LiveEvent {
  revision: number;
  /**
   * What happened, each with its `type`, as webhooks have it. Null when too much changed to list.
   */
  events: unknown[] | null;
}
export interface UpdateStatus {
  /**
   * False in a build without an update key or a feed, which calls nobody.
   */
  configured: boolean;
  /**
   * The newer version, if there is one.
   */
  version: string | null;
  notes: string | null;
}
export interface ProgressReport {
  /**
   * Empty until the work reports anything.
   */
  stage: string;
  done: number;
  /**
   * 0 while it is not known.
   */
  total: number;
}

/** Each operation's method, and its path under /api/v1. */
export const routes = {
  info: ['GET', '/info'],
  'auth login': ['POST', '/auth/login'],
  'auth logout': ['POST', '/auth/logout'],
  'auth strength': ['POST', '/auth/strength'],
  'auth inspect': ['POST', '/auth/inspect'],
  'auth forgot': ['POST', '/auth/forgot'],
  'auth reset': ['POST', '/auth/reset'],
  'auth sign-up': ['POST', '/auth/sign-up'],
  'auth confirm-sign-up': ['POST', '/auth/sign-up/confirm'],
  'auth confirm-email': ['POST', '/auth/email/confirm'],
  'sso start': ['POST', '/auth/sso/start'],
  'sso finish': ['POST', '/auth/sso/finish'],
  me: ['GET', '/me'],
  'my update': ['PATCH', '/me'],
  'my email': ['POST', '/me/email'],
  'my password': ['POST', '/me/password'],
  'my delete': ['POST', '/me/delete'],
  'my devices': ['GET', '/me/devices'],
  'my sign-out': ['DELETE', '/me/devices/{id}'],
  'my profile': ['GET', '/me/profile'],
  'my set-profile': ['PUT', '/me/profile'],
  'two-factor set-up': ['POST', '/me/two-factor/set-up'],
  'two-factor enable': ['POST', '/me/two-factor/enable'],
  'two-factor disable': ['POST', '/me/two-factor/disable'],
  'two-factor recovery-codes': ['POST', '/me/two-factor/recovery-codes'],
  overview: ['GET', '/overview'],
  search: ['GET', '/search'],
  'user list': ['GET', '/users'],
  'user show': ['GET', '/users/{who}'],
  'user create': ['POST', '/users'],
  'user update': ['PATCH', '/users/{who}'],
  'user suspend': ['POST', '/users/{who}/suspend'],
  'user activate': ['POST', '/users/{who}/activate'],
  'user deactivate': ['POST', '/users/{who}/deactivate'],
  'user delete': ['DELETE', '/users/{who}'],
  'user restore': ['POST', '/users/{who}/restore'],
  'user erase': ['POST', '/users/{who}/erase'],
  'user promote': ['POST', '/users/{who}/promote'],
  'user demote': ['POST', '/users/{who}/demote'],
  'user bulk': ['POST', '/bulk/users'],
  'user set-password': ['POST', '/users/{who}/password'],
  'user reset-link': ['POST', '/users/{who}/reset-link'],
  'user reset-two-factor': ['POST', '/users/{who}/reset-two-factor'],
  'user inventory': ['GET', '/users/{who}/inventory'],
  'user set-start': ['POST', '/users/{who}/start'],
  'user offboard': ['POST', '/users/{who}/offboard'],
  'user cancel-offboarding': ['DELETE', '/users/{who}/offboard'],
  'user fields': ['GET', '/user-fields'],
  'invite list': ['GET', '/invitations'],
  'invite create': ['POST', '/invitations'],
  'invite resend': ['POST', '/invitations/{id}/resend'],
  'invite revoke': ['POST', '/invitations/{id}/revoke'],
  'invite redeem': ['POST', '/invite/redeem'],
  'invite accept': ['POST', '/invite/accept'],
  'group list': ['GET', '/groups'],
  'group show': ['GET', '/groups/{group}'],
  'group members': ['GET', '/groups/{group}/members'],
  'group create': ['POST', '/groups'],
  'group update': ['PATCH', '/groups/{group}'],
  'group delete': ['DELETE', '/groups/{group}'],
  'group add': ['POST', '/groups/{group}/add'],
  'group remove': ['POST', '/groups/{group}/remove'],
  'group matches': ['POST', '/group-matches'],
  'project list': ['GET', '/projects'],
  'project show': ['GET', '/projects/{project}'],
  'project members': ['GET', '/projects/{project}/members'],
  'project create': ['POST', '/projects'],
  'project update': ['PATCH', '/projects/{project}'],
  'project archive': ['POST', '/projects/{project}/archive'],
  'project clear-stale': ['POST', '/projects/{project}/clear-stale'],
  'project delete': ['DELETE', '/projects/{project}'],
  'grant add': ['POST', '/grants'],
  'grant remove': ['DELETE', '/grants'],
  'access change': ['POST', '/access/change'],
  'access options': ['GET', '/access/options'],
  'access grid': ['GET', '/access/grid'],
  'access compare': ['GET', '/access/compare'],
  'access copy': ['POST', '/access/copy'],
  'access who-can': ['POST', '/access/who-can'],
  'access filter': ['GET', '/access/filter'],
  check: ['POST', '/check'],
  'role list': ['GET', '/roles'],
  'role show': ['GET', '/roles/{role}'],
  'role holders': ['GET', '/roles/{role}/holders'],
  'role create': ['POST', '/roles'],
  'role update': ['PATCH', '/roles/{role}'],
  'role delete': ['DELETE', '/roles/{role}'],
  'permission list': ['GET', '/permissions'],
  'permission save': ['PUT', '/permissions'],
  'permission delete': ['DELETE', '/permissions'],
  'bot list': ['GET', '/bots'],
  'bot show': ['GET', '/bots/{bot}'],
  'bot create': ['POST', '/bots'],
  'bot update': ['PATCH', '/bots/{bot}'],
  'bot delete': ['DELETE', '/bots/{bot}'],
  'key list': ['GET', '/keys'],
  'key create': ['POST', '/keys'],
  'key revoke': ['POST', '/keys/{id}/revoke'],
  'request list': ['GET', '/requests'],
  'request show': ['GET', '/requests/{id}'],
  'request access': ['POST', '/access-requests'],
  'request expense': ['POST', '/expense-requests'],
  'request approve': ['POST', '/requests/{id}/approve'],
  'request reject': ['POST', '/requests/{id}/reject'],
  'request withdraw': ['POST', '/requests/{id}/withdraw'],
  'request comment': ['POST', '/requests/{id}/comments'],
  'review list': ['GET', '/reviews'],
  'review show': ['GET', '/reviews/{id}'],
  'review items': ['GET', '/reviews/{id}/items'],
  'review start': ['POST', '/reviews'],
  'review decide': ['POST', '/reviews/{id}/decide'],
  'review close': ['POST', '/reviews/{id}/close'],
  'history list': ['GET', '/history'],
  'history show': ['GET', '/history/{revision}'],
  'history activity': ['GET', '/activity'],
  'history as-of': ['GET', '/access/as-of'],
  'history diff': ['GET', '/access/diff'],
  'history checkpoint': ['GET', '/checkpoint'],
  'history verify': ['POST', '/verify'],
  'history export': ['POST', '/export/history'],
  'history erase': ['POST', '/history/{revision}/erase'],
  undo: ['POST', '/history/{revision}/undo'],
  import: ['POST', '/import'],
  export: ['POST', '/export'],
  apply: ['POST', '/apply'],
  backup: ['POST', '/backup'],
  'backups list': ['GET', '/backups'],
  'backups replace': ['POST', '/backups/replace'],
  restore: ['POST', '/restore'],
  'source list': ['GET', '/sources'],
  'source delete': ['DELETE', '/sources/{source}'],
  'link list': ['GET', '/links'],
  'link add': ['POST', '/links'],
  'link remove': ['DELETE', '/links'],
  'question list': ['GET', '/questions'],
  'question answer': ['POST', '/questions/{id}/answer'],
  'question dismiss': ['DELETE', '/questions/{id}'],
  'org show': ['GET', '/organisation'],
  'org update': ['PATCH', '/organisation'],
  'org transfer': ['POST', '/organisation/transfer'],
  'org list': ['GET', '/organisations'],
  'org create': ['POST', '/organisations'],
  'org suspend': ['POST', '/organisations/{organisation}/suspend'],
  'org activate': ['POST', '/organisations/{organisation}/activate'],
  'org quotas': ['PUT', '/organisations/{organisation}/quotas'],
  'account list': ['GET', '/accounts'],
  'account update': ['PATCH', '/accounts/{who}'],
  'account join': ['POST', '/accounts/{who}/join'],
  'settings show': ['GET', '/settings'],
  'settings update': ['PATCH', '/settings'],
  'mail test': ['POST', '/mail/test'],
  'mail list': ['GET', '/mail'],
  'provider list': ['GET', '/providers'],
  'provider save': ['PUT', '/providers'],
  'provider delete': ['DELETE', '/providers/{provider}'],
  'webhook list': ['GET', '/webhooks'],
  'webhook create': ['POST', '/webhooks'],
  'webhook update': ['PATCH', '/webhooks/{id}'],
  'webhook delete': ['DELETE', '/webhooks/{id}'],
  'webhook deliveries': ['GET', '/webhooks/{id}/deliveries'],
  'delivery retry': ['POST', '/deliveries/{id}/retry'],
} as const;
